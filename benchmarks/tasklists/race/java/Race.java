import ai.timefold.solver.core.api.solver.Solver;
import ai.timefold.solver.core.api.solver.SolverFactory;
import ai.timefold.solver.core.config.heuristic.selector.move.factory.MoveIteratorFactoryConfig;
import ai.timefold.solver.core.config.localsearch.LocalSearchPhaseConfig;
import ai.timefold.solver.core.config.localsearch.decider.acceptor.LocalSearchAcceptorConfig;
import ai.timefold.solver.core.config.localsearch.decider.forager.LocalSearchForagerConfig;
import ai.timefold.solver.core.config.score.director.ScoreDirectorFactoryConfig;
import ai.timefold.solver.core.config.solver.EnvironmentMode;
import ai.timefold.solver.core.config.solver.SolverConfig;
import ai.timefold.solver.core.config.solver.termination.TerminationConfig;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reads a task, and prints the best roster of each stage of each solver. */
public class Race {
    private record Found(double seconds, Roster roster) {
        @Override
        public String toString() {
            var held = Arrays.stream(roster.held).mapToObj(String::valueOf).collect(Collectors.joining(" "));
            return seconds + " " + -roster.score.score() / Calculator.SCALE + " " + held;
        }
    }

    public static void main(String[] arguments) {
        var task = new Task(new BufferedReader(new InputStreamReader(System.in)));
        boolean fixed = arguments[0].equals("fixed");
        anneal(task, fixed, task.real("warm_up"), 0);
        int cores = (int) task.real("cores");
        IntStream.range(0, cores).parallel()
                .mapToObj(core -> anneal(task, fixed, task.real("seconds"), (long) task.real("seed") * cores + core))
                .flatMap(List::stream).toList().forEach(System.out::println);
    }

    private static List<Found> anneal(Task task, boolean fixed, double seconds, long seed) {
        Lists lists = fixed ? new FixedLists(task) : new RotatingLists(task);
        double[] temperatures = task.reals("temperature");
        long millis = (long) (1000 * seconds / temperatures.length);
        var solvers = new ArrayList<Solver<Roster>>();
        for (int stage = 0; stage < temperatures.length; stage++) {
            double next = stage + 1 < temperatures.length ? temperatures[stage + 1] : 0;
            solvers.add(solver(temperatures[stage], next, millis, seed * 1000 + stage));
        }
        var found = new ArrayList<Found>();
        int[] held = task.wholes("held");
        long started = System.nanoTime();
        for (var solver : solvers) {
            long[] bestAt = {System.nanoTime()};
            solver.addEventListener(event -> bestAt[0] = System.nanoTime());
            CompletableFuture.delayedExecutor(millis, TimeUnit.MILLISECONDS, Runnable::run)
                    .execute(solver::terminateEarly);
            var best = solver.solve(new Roster(lists, held, found.size()));
            found.add(new Found((bestAt[0] - started) / 1e9, best));
            held = lists.current().clone();
        }
        return found;
    }

    /** Timefold cools to nothing by its time limit. A stage has a longer limit, and is ended on the way. */
    private static Solver<Roster> solver(double temperature, double next, long millis, long seed) {
        long limit = (long) (millis / Math.max(0.01, 1 - next / temperature));
        var search = new LocalSearchPhaseConfig()
                .withMoveSelectorConfig(new MoveIteratorFactoryConfig().withMoveIteratorFactoryClass(Moves.class))
                .withAcceptorConfig(new LocalSearchAcceptorConfig().withSimulatedAnnealingStartingTemperature(
                        String.valueOf(Math.round(Calculator.SCALE * temperature))))
                .withForagerConfig(new LocalSearchForagerConfig().withAcceptedCountLimit(1));
        var config = new SolverConfig()
                .withSolutionClass(Roster.class)
                .withEntityClasses(Cell.class)
                .withEnvironmentMode(EnvironmentMode.NO_ASSERT)
                .withRandomSeed(seed)
                .withScoreDirectorFactory(
                        new ScoreDirectorFactoryConfig().withIncrementalScoreCalculatorClass(Calculator.class))
                .withTerminationConfig(new TerminationConfig().withMillisecondsSpentLimit(limit))
                .withPhases(search);
        return SolverFactory.<Roster>create(config).buildSolver();
    }
}
