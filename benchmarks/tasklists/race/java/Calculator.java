import ai.timefold.solver.core.api.score.buildin.simplelong.SimpleLongScore;
import ai.timefold.solver.core.api.score.calculator.IncrementalScoreCalculator;

/** Incremental scoring by hand, which is Timefold's fastest kind. */
public class Calculator implements IncrementalScoreCalculator<Roster, SimpleLongScore> {
    static final double SCALE = 10_000;

    private Roster roster;
    private int old;

    @Override
    public void resetWorkingSolution(Roster roster) {
        this.roster = roster;
        roster.lists.reset(roster.held, roster.stage);
    }

    @Override
    public void beforeVariableChanged(Object cell, String variable) {
        old = roster.held[((Cell) cell).number];
    }

    @Override
    public void afterVariableChanged(Object cell, String variable) {
        roster.lists.changed(((Cell) cell).number, old);
    }

    @Override
    public SimpleLongScore calculateScore() {
        return SimpleLongScore.of(-Math.round(SCALE * roster.lists.cost()));
    }

    @Override
    public void beforeEntityAdded(Object cell) {}

    @Override
    public void afterEntityAdded(Object cell) {}

    @Override
    public void beforeEntityRemoved(Object cell) {}

    @Override
    public void afterEntityRemoved(Object cell) {}
}
