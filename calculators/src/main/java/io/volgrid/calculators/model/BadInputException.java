package io.volgrid.calculators.model;

/** Input that a user can mend. The message names the cause and is fit to show as it stands. */
public class BadInputException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    public BadInputException(String message) {
        super(message);
    }

    /** The same fault, prefixed with where it lies, such as {@code "quotes.csv line 7"}. */
    public BadInputException at(String place) {
        return new BadInputException(place + ": " + getMessage());
    }

    public static BadInputException inField(String field, String cause) {
        return new BadInputException("field '" + field + "' " + cause);
    }

    static void requireAmount(String field, double amount) {
        if (!(amount >= 0 && Double.isFinite(amount))) {
            throw inField(field, "must be finite and not negative, but is " + amount);
        }
    }

    static void requirePositive(String field, double amount) {
        if (!(amount > 0 && Double.isFinite(amount))) {
            throw inField(field, "must be finite and above zero, but is " + amount);
        }
    }

    static void requireWithin(String field, double number, double lowest, double highest) {
        if (!(number >= lowest && number <= highest)) {
            throw inField(field, "must lie between " + lowest + " and " + highest + ", but is " + number);
        }
    }
}
