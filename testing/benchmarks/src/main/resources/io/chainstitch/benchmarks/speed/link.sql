-- The results of run --direct, from DuckDB. Each parent is spread over the 200 ms buckets that it
-- covers, so that the range join becomes a hash join on address and bucket.
CREATE TABLE calls AS SELECT * FROM read_csv('calls.csv');

CREATE TABLE edges AS
SELECT p.id AS parent, p.start_at_ms AS parent_start, c.id AS child, c.start_at_ms AS child_start
FROM (SELECT *, unnest(range(start_at_ms // 200, end_at_ms // 200 + 1)) AS bucket FROM calls) p
JOIN calls c ON p.dst_ip = c.src_ip AND p.bucket = c.start_at_ms // 200
WHERE p.start_at_ms <= c.start_at_ms AND c.end_at_ms <= p.end_at_ms AND p.id <> c.id;

COPY (
  SELECT calls.*, coalesce(parents, []) AS parents, coalesce(children, []) AS children,
         coalesce(len(parents), 0) AS parent_count, coalesce(len(children), 0) AS child_count
  FROM calls
  LEFT JOIN (
    SELECT child AS id,
           list_transform(list_sort(list({'at': parent_start, 'id': parent})), lambda p: p.id) AS parents
    FROM edges GROUP BY child) USING (id)
  LEFT JOIN (
    SELECT parent AS id,
           list_transform(list_sort(list({'at': child_start, 'id': child})), lambda c: c.id) AS children
    FROM edges GROUP BY parent) USING (id)
) TO 'duckdb.jsonl' (FORMAT json);
