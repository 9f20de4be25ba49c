import java.io.BufferedReader;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Named arrays, one to a line, as timefold.py writes them. Those of several dimensions are flat. */
final class Task {
    private final Map<String, double[]> arrays = new HashMap<>();

    Task(BufferedReader lines) {
        lines.lines().map(line -> line.split(" ")).forEach(words ->
                arrays.put(words[0], Arrays.stream(words).skip(1).mapToDouble(Double::parseDouble).toArray()));
    }

    double[] reals(String name) {
        return arrays.get(name);
    }

    int[] wholes(String name) {
        return Arrays.stream(reals(name)).mapToInt(value -> (int) value).toArray();
    }

    double real(String name) {
        return reals(name)[0];
    }
}
