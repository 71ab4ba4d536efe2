package io.chainstitch.wire.kafka;

import com.google.common.base.Splitter;
import java.util.List;

/** A kind of request in one of its versions. */
final class Api {
  static final int PRODUCE = 0;
  static final int FETCH = 1;
  static final int METADATA = 3;
  static final int OFFSET_COMMIT = 8;
  static final int API_VERSIONS = 18;
  static final int SHARE_FETCH = 78;

  private static final int NEVER = Integer.MAX_VALUE;

  /** By key. */
  private static final List<String> NAMES =
      Splitter.on(' ')
          .splitToList(
              "Produce Fetch ListOffsets Metadata LeaderAndIsr StopReplica UpdateMetadata"
                  + " ControlledShutdown OffsetCommit OffsetFetch FindCoordinator JoinGroup"
                  + " Heartbeat LeaveGroup SyncGroup DescribeGroups ListGroups SaslHandshake"
                  + " ApiVersions CreateTopics DeleteTopics DeleteRecords InitProducerId"
                  + " OffsetForLeaderEpoch AddPartitionsToTxn AddOffsetsToTxn EndTxn"
                  + " WriteTxnMarkers TxnOffsetCommit DescribeAcls CreateAcls DeleteAcls"
                  + " DescribeConfigs AlterConfigs AlterReplicaLogDirs DescribeLogDirs"
                  + " SaslAuthenticate CreatePartitions CreateDelegationToken RenewDelegationToken"
                  + " ExpireDelegationToken DescribeDelegationToken DeleteGroups ElectLeaders"
                  + " IncrementalAlterConfigs AlterPartitionReassignments"
                  + " ListPartitionReassignments OffsetDelete DescribeClientQuotas"
                  + " AlterClientQuotas DescribeUserScramCredentials AlterUserScramCredentials Vote"
                  + " BeginQuorumEpoch EndQuorumEpoch DescribeQuorum AlterPartition UpdateFeatures"
                  + " Envelope FetchSnapshot DescribeCluster DescribeProducers BrokerRegistration"
                  + " BrokerHeartbeat UnregisterBroker DescribeTransactions ListTransactions"
                  + " AllocateProducerIds ConsumerGroupHeartbeat ConsumerGroupDescribe"
                  + " ControllerRegistration GetTelemetrySubscriptions PushTelemetry"
                  + " AssignReplicasToDirs ListConfigResources DescribeTopicPartitions"
                  + " ShareGroupHeartbeat ShareGroupDescribe ShareFetch ShareAcknowledge");

  final int key;
  final int version;

  Api(int key, int version) {
    this.key = key;
    this.version = version;
  }

  String name() {
    return key < NAMES.size() ? NAMES.get(key) : "Request " + key;
  }

  /** Whether its sizes are varints and its structures end in tagged fields. */
  boolean isFlexible() {
    switch (key) {
      case FETCH:
        return version >= 12;
      case PRODUCE:
      case METADATA:
        return version >= 9;
      case OFFSET_COMMIT:
        return version >= 8;
      case 11: // JoinGroup
        return version >= 6;
      case 12: // Heartbeat, LeaveGroup and SyncGroup
      case 13:
      case 14:
        return version >= 4;
      case 10: // FindCoordinator, AddOffsetsToTxn and EndTxn
      case 25:
      case 26:
        return version >= 3;
      case 22: // InitProducerId and SaslAuthenticate
      case 36:
        return version >= 2;
      default:
        // The header of the reply to ApiVersions never is.
        return key >= 51;
    }
  }

  /** Where the reply has one error code for the whole request, or -1. A throttle may come first. */
  int errorAt() {
    int throttledFrom;
    switch (key) {
      case 17: // SaslHandshake and SaslAuthenticate
      case 36:
      case API_VERSIONS:
        throttledFrom = NEVER;
        break;
      case 11:
        throttledFrom = 2;
        break;
      case 10:
      case 12:
      case 13:
      case 14:
        throttledFrom = 1;
        break;
      case 22:
      case 25:
      case 26:
      case 68: // ConsumerGroupHeartbeat and ShareGroupHeartbeat
      case 76:
      case SHARE_FETCH:
        throttledFrom = 0;
        break;
      default:
        return -1;
    }
    return key == 10 && version >= 4 ? -1 : version >= throttledFrom ? Integer.BYTES : 0;
  }

  boolean isFetch() {
    return key == FETCH || key == SHARE_FETCH;
  }

  /** Produce and Fetch name a topic by its id from version 13 on. */
  boolean hasTopicIds() {
    return key == OFFSET_COMMIT ? version >= 10 : version >= 13;
  }
}
