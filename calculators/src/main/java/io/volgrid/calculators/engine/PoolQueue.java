package io.volgrid.calculators.engine;

import io.volgrid.calculators.derived.Pool;
import io.volgrid.calculators.derived.PoolTicks;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Holds the books of a pool's members at each cut, until the slowest member has closed that cut too. */
final class PoolQueue {
    /** Bounds memory, since each queued cut holds a whole market's quotes. */
    private static final int MAX_CUTS_AHEAD = 100;

    final Pool pool;
    private final PoolTicks ticks;
    private final Map<MarketId, Member> members = new LinkedHashMap<>();

    private static final class Member {
        final Deque<PoolTicks.Books> books = new ArrayDeque<>();

        /** The cut after the last of the books; {@link Millis#NEVER} before the member's first tick. */
        long nextMillis = Millis.NEVER;
    }

    PoolQueue(Pool pool) {
        this.pool = pool;
        ticks = new PoolTicks(pool);
        pool.members().forEach(id -> members.put(id, new Member()));
    }

    /** The next cut at which to read the market's books; {@link Long#MAX_VALUE} if it is not a member. */
    long nextReadMillis(RunningMarket market) {
        Member member = members.get(market.id);
        if (member == null) {
            return Long.MAX_VALUE;
        }
        if (member.nextMillis == Millis.NEVER) {
            member.nextMillis = Millis.ceil(market.engine.market().openMillis(), pool.intervalMillis());
        }
        return member.nextMillis;
    }

    /** Reads a member's books, straight after it has closed its {@link #nextReadMillis}. */
    void read(RunningMarket market) {
        Member member = Objects.requireNonNull(members.get(market.id));
        member.books.add(ticks.read(market.engine, member.nextMillis));
        member.nextMillis += pool.intervalMillis();
    }

    /** The cut that the other members must close now for this queue to stay bounded, or {@link Millis#NEVER}. */
    long overdueMillis() {
        for (Member member : members.values()) {
            if (member.books.size() > MAX_CUTS_AHEAD) {
                return earliestMillis(member);
            }
        }
        return Millis.NEVER;
    }

    /** Drops the queued cuts up to a time. A member that starts later will never supply them. */
    void dropThrough(long timeMillis) {
        for (Member member : members.values()) {
            while (!member.books.isEmpty() && earliestMillis(member) <= timeMillis) {
                member.books.removeFirst();
            }
        }
    }

    /** The ticks of the next cut that all members have closed; empty while there is none. */
    List<Tick> takeCut() {
        long cutMillis = Millis.NEVER;
        for (Member member : members.values()) {
            if (member.nextMillis == Millis.NEVER) {
                return List.of();
            }
            cutMillis = Math.max(cutMillis, earliestMillis(member));
        }
        dropThrough(cutMillis - 1);
        if (members.values().stream().anyMatch(member -> member.books.isEmpty())) {
            return List.of();
        }
        List<PoolTicks.Books> books = new ArrayList<>();
        members.values().forEach(member -> books.add(member.books.removeFirst()));
        return ticks.takeCut(cutMillis, books);
    }

    private long earliestMillis(Member member) {
        return member.nextMillis - member.books.size() * pool.intervalMillis();
    }
}
