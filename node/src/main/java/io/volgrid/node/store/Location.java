package io.volgrid.node.store;

import io.volgrid.calculators.model.BadInputException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where a node's database is. */
public sealed interface Location {
    /** An embedded database in a folder. */
    record Folder(Path path) implements Location {
        Path file() {
            return path.resolve("volgrid.db");
        }
    }

    /** A PostgreSQL database. The URL never holds the password, so it is safe in any log. */
    record Postgres(
            String url, @Nullable String user, @Nullable String password) implements Location {
        private static final Pattern PASSWORD = Pattern.compile("(?i)(?<=[?&])password=([^&]*)&?");

        /** Moves any password out of the URL. A password that is given separately takes precedence. */
        public static Postgres of(String url, @Nullable String user, @Nullable String password) {
            if (!url.startsWith("jdbc:postgresql:") || url.split("\\?", 2)[0].contains("@")) {
                throw new BadInputException(
                        "--db takes jdbc:postgresql://HOST:PORT/DATABASE?user=NAME, with the password"
                                + " in VOLGRID_DB_PASSWORD or in the file that VOLGRID_DB_PASSWORD_FILE names");
            }
            Matcher inUrl = PASSWORD.matcher(url);
            String chosen = password;
            if (chosen == null && inUrl.find()) {
                try {
                    chosen = URLDecoder.decode(inUrl.group(1), StandardCharsets.UTF_8);
                } catch (IllegalArgumentException e) {
                    throw new BadInputException("the password in --db is not URL-encoded");
                }
            }
            return new Postgres(inUrl.replaceAll("").replaceAll("[?&]$", ""), user, chosen);
        }

        /** The URL without its parameters, which may hold other secrets such as a key's passphrase. */
        @Override
        public String toString() {
            return url.split("\\?", 2)[0];
        }
    }
}
