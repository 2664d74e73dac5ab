-- The runs of serial ?2 that belong to repair ?1, which was closed at ?3. A failure whose clock is in doubt goes by the
-- order in which the store got it.
WITH unit AS (
    SELECT runs.*, runs.started >= coalesce((SELECT started FROM runs WHERE id = repairs.run_id), repairs.time) AS within
    FROM repairs CROSS JOIN runs
    WHERE repairs.id = ?1 AND runs.serial_key = identity(?2) AND runs.module = repairs.module
)
SELECT id, run AS arrival, started, station, serial, plan, simulated, verdict, judged_by, coverage,
       EXISTS (SELECT 1 FROM voids WHERE voids.run = unit.run) AS voided,
       EXISTS (SELECT 1 FROM photos WHERE photos.run = unit.run) AS has_photo,
       -- `lines` never passes, and a bridge that it finds would fail any run.
       (SELECT json_group_array(DISTINCT check_name) FROM steps
        WHERE steps.run = unit.run AND outcome = 'fail' AND check_name <> 'lines') AS failed_checks,
       -- A check can be `info` at best on a module that cannot be read.
       (SELECT json_group_array(DISTINCT check_name) FROM steps
        WHERE steps.run = unit.run AND (outcome = 'pass' OR (outcome = 'info' AND check_name <> 'glass'))) AS passed_checks,
       (SELECT json_group_array(json_object('code', code, 'cause', cause, 'lines',
                coalesce(json_array_length(location, '$.rows'), 0) + coalesce(json_array_length(location, '$.columns'), 0)))
        FROM (SELECT * FROM findings WHERE findings.run = unit.run ORDER BY position)) AS findings,
       EXISTS (SELECT 1 FROM records, json_each(records.json, '$.glass.map')
               WHERE records.run = unit.run AND value ->> 3 = 'unseen') AS dots_unseen
FROM unit
WHERE (within OR (clock_doubtful AND verdict = 'fail' AND run > (SELECT min(run) FROM unit WHERE within)))
  AND (?3 IS NULL OR started <= ?3 OR verdict = 'fail')
ORDER BY started, run
