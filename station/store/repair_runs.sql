-- The runs of serial ?2 that belong to repair ?1, which was closed at ?3. A failure whose clock is in doubt goes by the
-- order in which the store got it.
-- A part number and the generic profile that it extends are one module. A replacement brings its recent failures along.
WITH same_serial AS (
    SELECT runs.*, coalesce(records.json ->> '$.profile_used.base', runs.module) AS base,
           coalesce(records.json -> '$.plan_used.steps', '[]') AS planned,
           json_remove(records.json -> '$.profile_used', '$.description') AS profile
    FROM runs LEFT JOIN records USING (run)
    WHERE runs.serial_key = identity(?2)
), unit AS (
    SELECT runs.*,
           runs.started >= coalesce((SELECT started FROM main.runs WHERE id = repairs.run_id), repairs.time)
           OR (runs.serial_key <> repairs.serial_key AND verdict = 'fail' AND runs.started > date(repairs.time, '-30 days'))
           AS within
    FROM repairs CROSS JOIN same_serial AS runs
    WHERE repairs.id = ?1 AND (repairs.module IN (runs.module, runs.base)
                               OR runs.base IN (SELECT base FROM same_serial WHERE module = repairs.module))
)
SELECT id, run AS arrival, started, station, serial, plan, simulated, verdict, judged_by, coverage, interface, profile,
       EXISTS (SELECT 1 FROM voids WHERE voids.run = unit.run) AS voided,
       EXISTS (SELECT 1 FROM photos WHERE photos.run = unit.run) AS has_photo,
       (SELECT json_group_array(json(coalesce(planned -> step, json_object('check', check_name)))) FROM steps
        WHERE steps.run = unit.run AND outcome = 'fail') AS failed_steps,
       -- A check can be `info` at best on a module that cannot be read.
       (SELECT json_group_array(json(coalesce(planned -> step, json_object('check', check_name)))) FROM steps
        WHERE steps.run = unit.run AND (outcome = 'pass' OR (outcome = 'info' AND check_name <> 'glass'))) AS passed_steps,
       (SELECT json_group_array(json_object('code', code, 'cause', cause, 'lines',
                coalesce(json_array_length(location, '$.rows'), 0) + coalesce(json_array_length(location, '$.columns'), 0)))
        FROM (SELECT * FROM findings WHERE findings.run = unit.run ORDER BY position)) AS findings,
       EXISTS (SELECT 1 FROM records, json_each(records.json, '$.glass.map')
               WHERE records.run = unit.run AND value ->> 3 = 'unseen') AS dots_unseen
FROM unit
WHERE (within OR (clock_doubtful AND verdict = 'fail' AND run > (SELECT min(run) FROM unit WHERE within)))
  AND (?3 IS NULL OR started <= ?3 OR verdict = 'fail')
ORDER BY started, run
