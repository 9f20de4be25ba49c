import java.util.Random;

/** A style of lists: what its cells cost, and how they move. Each solver has its own. */
public interface Lists {
    /** Work on these cells from now on, at the weights of a stage. */
    void reset(int[] held, int stage);

    /** Tells that a cell no longer holds `old`. */
    void changed(int cell, int old);

    double cost();

    /** The cells that it works on. */
    int[] current();

    /** A random move, as pairs of a cell and what it is to hold. */
    int[] draw(Random random);
}
