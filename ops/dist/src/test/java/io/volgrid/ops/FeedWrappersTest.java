package io.volgrid.ops;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.feed.ForwardingFeed;
import org.junit.jupiter.api.Test;

class FeedWrappersTest {
    @Test
    void feedThatHoldsAnotherForwardsEveryMethodToIt() {
        fields().that()
                .haveRawType(Feed.class)
                .and()
                .areDeclaredInClassesThat()
                .implement(Feed.class)
                .should()
                .beDeclaredIn(ForwardingFeed.class)
                .check(new ClassFileImporter()
                        .withImportOption(new ImportOption.DoNotIncludeTests())
                        .importPackages("io.volgrid.node", "io.volgrid.ops"));
    }
}
