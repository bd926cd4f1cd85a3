-- One schema for PostgreSQL and SQLite. Times are epoch milliseconds.
-- The first three tables are akka-persistence-jdbc's: each market's events, their tags, and its snapshots.

CREATE TABLE event_journal (
  ordering ${serialKey},
  persistence_id VARCHAR(255) NOT NULL,
  sequence_number BIGINT NOT NULL,
  deleted BOOLEAN NOT NULL DEFAULT FALSE,
  writer VARCHAR(255) NOT NULL,
  write_timestamp BIGINT,
  adapter_manifest VARCHAR(255),
  event_ser_id INTEGER NOT NULL,
  event_ser_manifest VARCHAR(255) NOT NULL,
  event_payload BYTEA NOT NULL,
  meta_ser_id INTEGER,
  meta_ser_manifest VARCHAR(255),
  meta_payload BYTEA,
  -- This is the fence: two owners of a market cannot both write its next event.
  UNIQUE (persistence_id, sequence_number)
);

CREATE TABLE event_tag (
  event_id BIGINT NOT NULL REFERENCES event_journal (ordering) ON DELETE CASCADE,
  tag VARCHAR(256) NOT NULL,
  PRIMARY KEY (event_id, tag)
) ${clustered};

CREATE INDEX event_tag_by_tag ON event_tag (tag);

CREATE TABLE snapshot (
  persistence_id VARCHAR(255) NOT NULL,
  sequence_number BIGINT NOT NULL,
  created BIGINT NOT NULL,
  snapshot_ser_id INTEGER NOT NULL,
  snapshot_ser_manifest VARCHAR(255) NOT NULL,
  snapshot_payload BYTEA NOT NULL,
  meta_ser_id INTEGER,
  meta_ser_manifest VARCHAR(255),
  meta_payload BYTEA,
  PRIMARY KEY (persistence_id, sequence_number)
);

CREATE TABLE market (
  market VARCHAR(80) NOT NULL PRIMARY KEY,
  confirmed_ms BIGINT NOT NULL
);

CREATE TABLE market_checkpoint (
  market VARCHAR(80) NOT NULL,
  cut_ms BIGINT NOT NULL,
  event_sequence BIGINT NOT NULL,
  entry_offset INTEGER NOT NULL,
  format VARCHAR(40) NOT NULL,
  state BYTEA NOT NULL,
  PRIMARY KEY (market, cut_ms)
);

CREATE TABLE index_series (
  series ${serialKey},
  market VARCHAR(80) NOT NULL,
  index_id VARCHAR(120) NOT NULL,
  format VARCHAR(40) NOT NULL,
  spec BYTEA NOT NULL,
  retired BOOLEAN NOT NULL,
  UNIQUE (market, index_id)
);

CREATE TABLE index_value (
  series BIGINT NOT NULL,
  time_ms BIGINT NOT NULL,
  until_ms BIGINT,
  raw DOUBLE PRECISION,
  spot DOUBLE PRECISION NOT NULL,
  status VARCHAR(20) NOT NULL,
  reason VARCHAR(40),
  detail BYTEA NOT NULL,
  PRIMARY KEY (series, time_ms)
) ${clustered};

CREATE TABLE node_lease (
  node VARCHAR(255) NOT NULL PRIMARY KEY,
  beat_ms BIGINT NOT NULL,
  joined BOOLEAN NOT NULL,
  revoked BOOLEAN NOT NULL
);
