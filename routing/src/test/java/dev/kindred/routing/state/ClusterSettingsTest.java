package dev.kindred.routing.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.proto.v1.UpdateClusterSettingsRequest;
import java.util.Map;
import org.junit.jupiter.api.Test;

final class ClusterSettingsTest {
    @Test
    void aNewSettingWaitsUntilEveryNodeKnowsIt() {
        ClusterSetting setting = ClusterSetting.DESTRUCTIVE_REQUIRES_QUERY;
        UpdateClusterSettingsRequest request = UpdateClusterSettingsRequest.newBuilder()
                .putSet(setting.key(), "true")
                .build();
        ClusterSettings none = new ClusterSettings(Map.of());

        assertThatThrownBy(() -> none.updated(request, FeatureLevels.INITIAL))
                .hasMessageContaining("needs feature level 2");
        assertThat(none.updated(request, Feature.CHECKED_COPIES.level()).text(setting))
                .isEqualTo("true");
    }
}
