import ai.timefold.solver.core.api.domain.solution.PlanningEntityCollectionProperty;
import ai.timefold.solver.core.api.domain.solution.PlanningScore;
import ai.timefold.solver.core.api.domain.solution.PlanningSolution;
import ai.timefold.solver.core.api.domain.solution.cloner.SolutionCloner;
import ai.timefold.solver.core.api.domain.valuerange.CountableValueRange;
import ai.timefold.solver.core.api.domain.valuerange.ValueRangeFactory;
import ai.timefold.solver.core.api.domain.valuerange.ValueRangeProvider;
import ai.timefold.solver.core.api.score.buildin.simplelong.SimpleLongScore;
import java.util.List;
import java.util.stream.IntStream;

/** Timefold clones every best solution. So the state is one array, and cells are views made on demand. */
@PlanningSolution(solutionCloner = Roster.Cloner.class)
public class Roster {
    final Lists lists;
    final int[] held;
    final int stage;
    @PlanningScore
    SimpleLongScore score;
    private List<Cell> cells;

    Roster(Lists lists, int[] held, int stage) {
        this.lists = lists;
        this.held = held;
        this.stage = stage;
    }

    @PlanningEntityCollectionProperty
    public List<Cell> getCells() {
        if (cells == null) {
            cells = IntStream.range(0, held.length).mapToObj(number -> new Cell(held, number)).toList();
        }
        return cells;
    }

    @ValueRangeProvider
    public CountableValueRange<Integer> getValues() {
        return ValueRangeFactory.createIntValueRange(-1, held.length + 1_000);
    }

    public static class Cloner implements SolutionCloner<Roster> {
        @Override
        public Roster cloneSolution(Roster roster) {
            var clone = new Roster(roster.lists, roster.held.clone(), roster.stage);
            clone.score = roster.score;
            return clone;
        }
    }
}
