import ai.timefold.solver.core.api.domain.entity.PlanningEntity;
import ai.timefold.solver.core.api.domain.variable.PlanningVariable;

/** One day of a rotating list, or one entry of a fixed list. */
@PlanningEntity
public class Cell {
    private final int[] roster;
    final int number;

    Cell(int[] roster, int number) {
        this.roster = roster;
        this.number = number;
    }

    @PlanningVariable
    public Integer getHeld() {
        return roster[number];
    }

    public void setHeld(Integer held) {
        roster[number] = held;
    }
}
