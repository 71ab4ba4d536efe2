-- The number of calls whose lists differ, or that only one side has.
CREATE MACRO lists(file) AS TABLE
FROM read_json(file, columns = {id: 'VARCHAR', parents: 'VARCHAR[]', children: 'VARCHAR[]'});

SELECT count(*)
FROM lists('results.jsonl') ours FULL JOIN lists('duckdb.jsonl') theirs USING (id)
WHERE ours.parents IS DISTINCT FROM theirs.parents OR ours.children IS DISTINCT FROM theirs.children;
