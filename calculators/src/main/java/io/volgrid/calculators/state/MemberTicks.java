package io.volgrid.calculators.state;

import io.volgrid.calculators.model.Tick;
import java.util.ArrayList;
import java.util.List;

/** The member values that count toward the open cut. They are sent in one message, so the oldest are dropped. */
final class MemberTicks {
    private static final int MAX_MEMBERS = 256;
    private static final int MAX_WARNINGS = 100;

    private final List<Tick.Member> members = new ArrayList<>();

    void add(Tick.Member member) {
        if (members.size() == MAX_MEMBERS) {
            members.remove(0);
        }
        members.add(member);
    }

    /** In log order. Past the limit on warnings, older members lose theirs; a composite shows far fewer anyway. */
    List<Tick.Member> all() {
        List<Tick.Member> all = new ArrayList<>(members);
        int warnings = 0;
        for (int i = all.size() - 1; i >= 0; i--) {
            Tick.Member member = all.get(i);
            warnings += member.warnings().size();
            if (warnings > MAX_WARNINGS) {
                all.set(i, member.withWarnings(List.of()));
            }
        }
        return List.copyOf(all);
    }

    void clear() {
        members.clear();
    }
}
