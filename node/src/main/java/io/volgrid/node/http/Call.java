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

/** A request that has found its route. Its readers refuse a bad parameter by name, with the valid range. */
final class Call {
    private final HttpRequest request;
    private final String subject;
    private final Map<String, String> parameters;

    private Call(HttpRequest request, String subject, Map<String, String> parameters) {
        this.request = request;
        this.subject = subject;
        this.parameters = parameters;
    }

    static Call of(HttpRequest request, Route route, String subject) {
        if (route.isLenient() || request.getUri().rawQueryString().isEmpty()) {
            return new Call(request, subject, Map.of());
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
        return new Call(request, subject, parameters);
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

    HttpRequest request() {
        return request;
    }

    /** The part of the path that stands where the route has a name in braces. */
    String subject() {
        return subject;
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
                // An offset's plus sign arrives as a space unless the client encoded it.
                return Times.parseMillis(given.replaceFirst("(:\\d\\d(?:\\.\\d+)?) (\\d\\d(?::?\\d\\d)?)$", "$1+$2"));
            } catch (BadInputException bad) {
                throw badParameter(name, "is not valid: " + bad.getMessage());
            }
        });
    }

    Optional<Long> durationMillis(String name, long shortestMillis, long longestMillis) {
        return text(name).map(given -> {
            String range = "must be a duration from " + Durations.format(shortestMillis) + " to "
                    + Durations.format(longestMillis) + ", not '" + Spelling.shorten(given) + "'";
            long millis;
            try {
                millis = Durations.parseMillis(given);
            } catch (BadInputException bad) {
                throw badParameter(name, range);
            }
            if (millis < shortestMillis || millis > longestMillis) {
                throw badParameter(name, range);
            }
            return millis;
        });
    }

    Optional<Integer> count(String name, int lowest, int highest) {
        return text(name).map(given -> {
            if (!given.matches("\\d{1,9}") || Integer.parseInt(given) < lowest || Integer.parseInt(given) > highest) {
                throw badParameter(
                        name,
                        "must be a whole number from " + lowest + " to " + highest + ", not '" + Spelling.shorten(given)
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
