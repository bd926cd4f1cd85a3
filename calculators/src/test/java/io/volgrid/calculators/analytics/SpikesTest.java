package io.volgrid.calculators.analytics;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.calculators.analytics.Spikes.Sample;
import io.volgrid.calculators.analytics.Spikes.Spike;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SpikesTest {
    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            one sample up                  | 0 | 100 10000 101                 | [[1]]
            one sample down                | 0 | 100 100 1 99                  | [[2]]
            exactly twice                  | 0 | 100 200 100                   | [[1]]
            exactly half                   | 0 | 100 50 100                    | [[1]]
            under the factor               | 0 | 100 199 100                   | []
            three samples                  | 0 | 100 300 310 290 100           | [[1, 2, 3]]
            four samples are a move        | 0 | 100 300 310 290 300 100       | []
            up and then down               | 0 | 100 1000 10 100               | [[1, 2]]
            two spikes one sample apart    | 0 | 100 900 100 900 100           | [[1], [3]]
            a move that stays              | 0 | 100 201 199 198 197 196       | []
            a spike just after a move      | 0 | 100 300 300 300 9000 300      | [[4]]
            the first sample               | 0 | 9000 100 100 100 100          | []
            the last sample                | 0 | 100 100 9000                  | []
            twice but within the distance  | 2 | 0.05 0.5 0.05 2.05 0.05       | []
            beyond the distance, not twice | 2 | 5 9 5                         | []
            a fraction among percentages   | 2 | 4.3 0.043 4.3                 | [[1]]
            zero                           | 2 | 4.3 0 4.3                     | [[1]]
            a lost sign                    | 2 | 4.3 -4.3 4.3                  | [[1]]
            from zero                      | 2 | 0 0 5 0                       | [[2]]
            """)
    void findsThePositionsOfStraySamples(String name, double minDistance, String series, String expectedPositions) {
        List<List<Long>> positions = spikes(minDistance, series).stream()
                .map(spike -> spike.samples().stream().map(Sample::timeMillis).toList())
                .toList();

        assertEquals(expectedPositions, positions.toString(), name);
    }

    @Test
    void aSpikeComesWithItsNeighbours() {
        assertEquals(
                List.of(new Spike(new Sample(1, 101), List.of(new Sample(2, 1)), new Sample(3, 102))),
                spikes(0, "100 101 1 102 103"));
    }

    private static List<Spike> spikes(double minDistance, String series) {
        List<Spike> found = new ArrayList<>();
        Spikes spikes = new Spikes(minDistance, found::add);
        String[] values = series.split(" ");
        for (int position = 0; position < values.length; position++) {
            spikes.add(position, Double.parseDouble(values[position]));
        }
        return found;
    }
}
