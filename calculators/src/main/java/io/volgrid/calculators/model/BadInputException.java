package io.volgrid.calculators.model;

import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** An error in input that the user can correct. The message names the cause and can be shown as it is. */
public class BadInputException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    /** The field at fault, or null. */
    private @Nullable String field;

    /** The line at fault, from 1, or 0. */
    private long line;

    /** Creates an exception with no field and no line. */
    public BadInputException(String message) {
        super(message);
    }

    /** {@return a copy whose message starts with a location, such as {@code "quotes.csv line 7"}} */
    public BadInputException at(String place) {
        return copyLocationTo(new BadInputException(place + ": " + getMessage()));
    }

    /** {@return a copy whose message and {@link #line()} give a line number, counted from 1} */
    public BadInputException atLine(long number) {
        BadInputException placed = copyLocationTo(at("line " + number));
        placed.line = number;
        return placed;
    }

    /** {@return a copy whose message and {@link #field()} give a field's name} */
    public BadInputException atField(String name) {
        return copyLocationTo(at("field '" + name + "'")).withField(name);
    }

    /** Sets {@link #field()} and returns this exception, for a message that already identifies the field. */
    public BadInputException withField(String name) {
        field = name;
        return this;
    }

    /** {@return an exception for a field, with the message {@code field 'FIELD' CAUSE}} */
    public static BadInputException inField(String field, String cause) {
        return new BadInputException("field '" + field + "' " + cause).withField(field);
    }

    /** {@return the field at fault, if it is known} */
    public Optional<String> field() {
        return Optional.ofNullable(field);
    }

    /** {@return the line at fault, from 1, if it was given to {@link #atLine}} */
    public OptionalLong line() {
        return line > 0 ? OptionalLong.of(line) : OptionalLong.empty();
    }

    /** {@return the given copy, with this exception's line and field} For subclasses that override {@link #at}. */
    protected final <E extends BadInputException> E copyLocationTo(E copy) {
        BadInputException target = copy;
        target.field = field;
        target.line = line;
        return copy;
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

    static void requireWithin(String field, double number, double min, double max) {
        if (!(number >= min && number <= max)) {
            throw inField(field, "must lie between " + min + " and " + max + ", but is " + number);
        }
    }
}
