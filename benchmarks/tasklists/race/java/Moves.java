import ai.timefold.solver.core.api.score.director.ScoreDirector;
import ai.timefold.solver.core.impl.heuristic.move.AbstractMove;
import ai.timefold.solver.core.impl.heuristic.selector.move.factory.MoveIteratorFactory;
import java.util.Iterator;
import java.util.Random;

/** The moves that the lists draw, for Timefold to make and undo. */
public class Moves implements MoveIteratorFactory<Roster, Moves.Change> {
    @Override
    public long getSize(ScoreDirector<Roster> director) {
        return Integer.MAX_VALUE;
    }

    @Override
    public Iterator<Change> createOriginalMoveIterator(ScoreDirector<Roster> director) {
        throw new UnsupportedOperationException("moves are only drawn at random");
    }

    @Override
    public Iterator<Change> createRandomMoveIterator(ScoreDirector<Roster> director, Random random) {
        var lists = director.getWorkingSolution().lists;
        return new Iterator<>() {
            @Override
            public boolean hasNext() {
                return true;
            }

            @Override
            public Change next() {
                return new Change(lists.draw(random));
            }
        };
    }

    static final class Change extends AbstractMove<Roster> {
        private final int[] pairs;

        Change(int[] pairs) {
            this.pairs = pairs;
        }

        @Override
        public boolean isMoveDoable(ScoreDirector<Roster> director) {
            return pairs.length > 0;
        }

        @Override
        protected void doMoveOnGenuineVariables(ScoreDirector<Roster> director) {
            var cells = director.getWorkingSolution().getCells();
            for (int pair = 0; pair < pairs.length; pair += 2) {
                var cell = cells.get(pairs[pair]);
                director.beforeVariableChanged(cell, "held");
                cell.setHeld(pairs[pair + 1]);
                director.afterVariableChanged(cell, "held");
            }
        }
    }
}
