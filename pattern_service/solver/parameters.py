"""Every number that tunes the searches. They are passed in, and reach each search through its `Instance`.

*Work* is counted from the searches' own steps, in units of about a microsecond. An *effort* is a limit on one
integer program, in CP-SAT's deterministic seconds. A *link* is an arc of the unrolled network.

The defaults decide which candidates a stream gives. A change to one of them calls for a new version of the
resume tokens, in `api/tokens.py`.
"""

from dataclasses import dataclass
from fractions import Fraction

from pattern_service.model.results import REMEMBERED
from pattern_service.solver.watch import WORK_PER_SECOND


@dataclass(frozen=True)
class NetworkParameters:
    """A network with more cells or more nodes than these is *large*."""

    many_cells: int = 2_400  # arcs times periods, which five shifts exceed
    many_nodes: int = 80  # which two shifts exceed under the rule ANY with rules on blocks


@dataclass(frozen=True)
class ChoiceParameters:
    """These choose the strategy where the request names none."""

    small_problem: int = 3_000  # drivers times arcs
    few_decompositions: int = 100  # so few are enumerated even in a problem that is not small
    rankable_decompositions: int = 3_000  # so many are enumerated for the best-value or the fairest order
    tiny_crew: int = 8  # so few drivers are enumerated even in a large network


@dataclass(frozen=True)
class CrewParameters:
    """These bound the search for the fewest drivers."""

    work_per_size: int = 4 * WORK_PER_SECOND
    work_per_later_size: int = WORK_PER_SECOND  # in a large network, once a size has stayed undecided
    near_enough: float = 1.01  # in a large network, a crew in hand within this factor ends the search
    few_decompositions: int = 24  # so few are decided without first trying to group
    table_first: int = 1_500  # drivers times arcs, up to which the first decompositions are tried at once
    largest_proof: int = 3_000  # further terms times arcs, above which a decomposition stays undecided
    many_regimes: int = 50  # after so many, bounding stops at a regime that reaches the formula
    regimes_grouped: int = 3


@dataclass(frozen=True)
class CuttingParameters:
    """These bound the cutting of one long cycle into subcycles."""

    work: int = WORK_PER_SECOND // 4
    most_subcycles: int = 6
    most_drivers: int = 600
    tours: int = 40
    loops_tried: int = 20  # for each cut


@dataclass(frozen=True)
class EnumerationParameters:
    """These bound Strategy 1's work on one decomposition."""

    effort: float = 1.0
    days_off_test_effort: float = 0.05
    min_patterns_effort: float = 0.3
    remembered: int = REMEMBERED  # the decompositions that get a bit in a position, at most REMEMBERED


@dataclass(frozen=True)
class TableParameters:
    """Beyond any of these, an integer program takes the table's place."""

    most_weeks: int = 10
    most_links: int = 4_000
    most_rows: int = 5_000_000
    most_steps: int = 10_000_000  # of the branch and bound, for one decomposition


@dataclass(frozen=True)
class ProgramParameters:
    """These hold for every integer program."""

    effort_without_cuts: float = 0.1  # of the first try, which has no cutting planes
    most_splices: int = 1_200  # trying more to join a walk's parts would take longer than solving again
    steps_to_rejoin: int = 14  # after a splice, the walk must be back on its old path within so many


@dataclass(frozen=True)
class CoverParameters:
    """These choose how a covering problem is solved, by the size of its unrolled network."""

    effort: float = 1.0
    links_for_search: int = 1_500  # in an integer program that is solved many times over
    links_for_program: int = 3_000  # in an integer program that is solved once
    links_for_pricing: int = 150_000  # in column generation
    pricing_rounds: int = 400
    columns_per_round: int = 8


@dataclass(frozen=True)
class PortfolioParameters:
    """These say where branch and cut takes turns with CP-SAT, and how long the turns are."""

    fewest_nodes: int = 40  # in a smaller network, flows seldom fall apart
    most_chains: int = 4_000  # with more, one linear program would hold up a cancel
    first_turn: int = WORK_PER_SECOND // 20
    restarts: int = 2  # in each turn of the search for any rotation
    improving_turns: tuple[int, ...] = (WORK_PER_SECOND // 10, WORK_PER_SECOND // 10, WORK_PER_SECOND // 4)


@dataclass(frozen=True)
class GroupingParameters:
    """These bound Strategy 2's stream, and its work on one alternative."""

    most_candidates: int = 100
    most_failures: int = 4  # regimes in a row that give no grouping
    failures_if_large: int = 2  # each takes seconds, so after these the witness is the first candidate
    most_subcycles: int = 400
    peeling_work: int = WORK_PER_SECOND * 7 // 10
    peeling_work_if_large: int = WORK_PER_SECOND * 4 // 10
    splitting_work: int = WORK_PER_SECOND
    first_polish: int = WORK_PER_SECOND // 2  # the work spent on having fewer subcycles
    later_polish: int = WORK_PER_SECOND // 10


@dataclass(frozen=True)
class PeelingParameters:
    """These steer the search that peels subcycles off a cover."""

    effort: float = 0.05  # for each hundred arcs
    patience: int = 100  # the programs that may pass without progress
    tight_room: int = 8  # with room for so few subcycles, sizes are tried closely and never rise
    percent_after_miss: int = 80  # a size that fails is followed by this share of it,
    tight_percent_after_miss: int = 95  # or by this where room is tight


@dataclass(frozen=True)
class SplittingParameters:
    """These steer the dive that fixes a cover's subcycles one by one."""

    effort: float = 0.4
    tries_per_step: int = 6
    most_undone: int = 3  # the subcycles that are taken back to make the last ones fit
    most_last: int = 8  # the last subcycles, which one integer program chooses together


@dataclass(frozen=True)
class RegimeParameters:
    """These rank the regimes."""

    longest_ranked: int = 12  # weeks in a subcycle
    links_for_ranking: int = 300_000  # over all the covering problems that are solved
    free_horizon: int = 8  # weeks
    horizon_cost: Fraction = Fraction(1, 200)  # for each further week, beside a weekend gap of 1


@dataclass(frozen=True)
class OrderingParameters:
    """These bound the ordering of a subcycle's weeks."""

    most_permuted: int = 9  # up to so many patterns, every order is tried
    exchanges_per_pattern: int = 40


@dataclass(frozen=True)
class ConflictParameters:
    """These bound the explanation of a problem that has no rotation."""

    work_in_all: int = WORK_PER_SECOND * 7 // 10
    work_for_deletion: int = WORK_PER_SECOND * 3 // 10
    work_per_trial: int = WORK_PER_SECOND // 7
    slow_trials: int = 5  # trials that must group a crew in a large network get so many times the work
    work_per_link: int = 16  # which limits the unrolled networks of a trial
    most_hitting_sets: int = 60


@dataclass(frozen=True)
class Parameters:
    network: NetworkParameters = NetworkParameters()
    choice: ChoiceParameters = ChoiceParameters()
    crew: CrewParameters = CrewParameters()
    cutting: CuttingParameters = CuttingParameters()
    enumeration: EnumerationParameters = EnumerationParameters()
    table: TableParameters = TableParameters()
    program: ProgramParameters = ProgramParameters()
    cover: CoverParameters = CoverParameters()
    portfolio: PortfolioParameters = PortfolioParameters()
    grouping: GroupingParameters = GroupingParameters()
    peeling: PeelingParameters = PeelingParameters()
    splitting: SplittingParameters = SplittingParameters()
    regimes: RegimeParameters = RegimeParameters()
    ordering: OrderingParameters = OrderingParameters()
    conflict: ConflictParameters = ConflictParameters()
