package io.volgrid.node.feed;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.calculators.model.MarketId;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ForwardingFeedTest {
    private static final MarketId MARKET = MarketId.parse("fed-x");

    /** For each type, a value that no default method returns. */
    private static final Map<Class<?>, Object> SAMPLES = Map.of(
            MarketId.class,
            MARKET,
            List.class,
            List.of(MARKET),
            boolean.class,
            true,
            AutoCloseable.class,
            (AutoCloseable) () -> {});

    static Method[] methods() {
        return Feed.class.getMethods();
    }

    @ParameterizedTest
    @MethodSource("methods")
    void everyMethodOfAFeedIsForwarded(Method method) throws ReflectiveOperationException {
        List<Object> calls = new ArrayList<>();
        Feed delegate = (Feed) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Feed.class}, (proxy, called, passed) -> {
                    calls.add(called);
                    calls.add(Arrays.asList(passed == null ? new Object[0] : passed));
                    return SAMPLES.get(called.getReturnType());
                });
        Object[] arguments =
                Arrays.stream(method.getParameterTypes()).map(SAMPLES::get).toArray();

        Object answer = method.invoke(new ForwardingFeed(delegate) {}, arguments);

        assertEquals(List.of(method, Arrays.asList(arguments)), calls);
        assertEquals(SAMPLES.get(method.getReturnType()), answer);
    }
}
