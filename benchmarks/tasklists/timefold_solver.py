"""Timefold's default local search, late acceptance, from a given start."""

from timefold.solver import SolverFactory
from timefold.solver.config import Duration, ScoreDirectorFactoryConfig, SolverConfig, TerminationConfig


def improve(start, entity: type, constraints, task: dict, moves: str = ""):
    """`moves` is the XML of a move selector; by default Timefold changes and swaps values."""
    config = SolverConfig(
        solution_class=type(start),
        entity_class_list=[entity],
        random_seed=task["seed"],
        score_director_factory_config=ScoreDirectorFactoryConfig(constraint_provider_function=constraints),
        termination_config=TerminationConfig(spent_limit=Duration(milliseconds=int(1000 * task["seconds"]))),
        xml_source_text=f'<solver xmlns="https://timefold.ai/xsd/solver"><localSearch>{moves}</localSearch></solver>',
    )
    return SolverFactory.create(config).build_solver().solve(start)
