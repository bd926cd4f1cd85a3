package io.volgrid.node.http;

import akka.http.javadsl.model.HttpHeader;
import akka.http.javadsl.model.HttpRequest;
import akka.http.scaladsl.model.IllegalUriException;
import akka.japi.Pair;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.protocol.text.Times;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A request matched to its route. A bad query parameter throws a {@link Problem} with its name and valid range. */
record Call(HttpRequest request, String pathVariable, Map<String, String> parameters) {
    static Call of(HttpRequest request, Route route, String pathVariable) {
        if (route.isLenient() || request.getUri().rawQueryString().isEmpty()) {
            return new Call(request, pathVariable, Map.of());
        }
        Map<String, String> parameters = new HashMap<>();
        for (Pair<String, String> given : query(request)) {
            String name = given.first();
            if (name.isEmpty()) {
                continue;
            }
            if (!route.parameters().contains(name)) {
                String valid = route.parameters().isEmpty() ? "none" : String.join(", ", route.parameters());
                throw badParameter(Spelling.shorten(name), "is unknown; this route takes " + valid);
            }
            if (parameters.put(name, given.second()) != null) {
                throw badParameter(name, "is given twice");
            }
        }
        return new Call(request, pathVariable, parameters);
    }

    private static List<Pair<String, String>> query(HttpRequest request) {
        try {
            return request.getUri().query().toList();
        } catch (IllegalUriException malformed) {
            throw new Problem(Problem.Cause.BAD_INPUT, "the query is malformed: check its percent signs");
        }
    }

    static Problem badParameter(String name, String fault) {
        return new Problem(Problem.Cause.BAD_INPUT, "parameter '" + name + "' " + fault).with("parameter", name);
    }

    static Optional<String> header(HttpRequest request, String name) {
        return request.getHeader(name).map(HttpHeader::value);
    }

    Optional<String> header(String name) {
        return header(request, name);
    }

    Optional<String> text(String name) {
        return Optional.ofNullable(parameters.get(name));
    }

    Optional<Long> timeMillis(String name) {
        return text(name).map(given -> {
            try {
                // The plus sign of a UTC offset arrives as a space unless the client encoded it.
                return Times.parseMillis(given.replaceFirst("(:\\d\\d(?:\\.\\d+)?) (\\d\\d(?::?\\d\\d)?)$", "$1+$2"));
            } catch (BadInputException bad) {
                throw badParameter(name, "is not valid: " + bad.getMessage());
            }
        });
    }

    Optional<Long> durationMillis(String name, long minMillis, long maxMillis) {
        return text(name).map(given -> {
            String range = "must be a duration from " + Durations.format(minMillis) + " to "
                    + Durations.format(maxMillis) + ", not '" + Spelling.shorten(given) + "'";
            long millis;
            try {
                millis = Durations.parseMillis(given);
            } catch (BadInputException bad) {
                throw badParameter(name, range);
            }
            if (millis < minMillis || millis > maxMillis) {
                throw badParameter(name, range);
            }
            return millis;
        });
    }

    Optional<Integer> integer(String name, int min, int max) {
        return text(name).map(given -> {
            if (!given.matches("\\d{1,9}") || Integer.parseInt(given) < min || Integer.parseInt(given) > max) {
                throw badParameter(
                        name,
                        "must be a whole number from " + min + " to " + max + ", not '" + Spelling.shorten(given)
                                + "'");
            }
            return Integer.parseInt(given);
        });
    }

    /** One of the choices; the first when the parameter is absent. */
    String choice(String name, List<String> choices) {
        String given = text(name).orElse(choices.get(0));
        if (!choices.contains(given)) {
            throw badParameter(
                    name, "must be " + String.join(" or ", choices) + ", not '" + Spelling.shorten(given) + "'");
        }
        return given;
    }
}
