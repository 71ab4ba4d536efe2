package io.chainstitch.page;

/**
 * The lists in the page's data, and the bytes that each may take. They add up to 9.4 MB. With the
 * scripts and the two timelines of all traffic, that keeps the page under 10 MB.
 */
enum Section {
  HOSTS(300_000),
  LINKS(500_000),
  HOST_TIMELINES(1_800_000),
  LINK_TIMELINES(1_400_000),
  CHAINS(3_250_000),
  TOP_TABLES(400_000),
  PEER_TABLES(400_000),
  OPERATIONS(200_000),
  OPERATION_TIMELINES(500_000),
  DIAGNOSES(150_000),
  ALERTS(500_000);

  final int maxBytes;

  Section(int maxBytes) {
    this.maxBytes = maxBytes;
  }
}
