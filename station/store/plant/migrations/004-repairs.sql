-- Repair jobs and their steps. The customer's photograph stays on the station.

CREATE TABLE repairs (
    id uuid PRIMARY KEY,
    return_number text NOT NULL,
    serial text NOT NULL,
    module text NOT NULL,
    customer text NOT NULL,
    complaint text NOT NULL,
    time timestamptz NOT NULL,
    author text,
    run_id uuid -- the run from before the opening that belongs to the job
);

CREATE TABLE repair_steps (
    id uuid PRIMARY KEY,
    repair_id uuid NOT NULL REFERENCES repairs ON DELETE CASCADE,
    kind text NOT NULL, -- work, photo or outcome
    time timestamptz NOT NULL,
    author text,
    text text,
    replacement text,
    outcome text,
    run_id uuid, -- of an outcome: the passing test that it rested on
    sha256 text -- of a photograph
);
CREATE INDEX repair_steps_by_repair ON repair_steps (repair_id);

CREATE FUNCTION add_repair(line json) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    given repairs := json_populate_record(NULL::repairs, line);
BEGIN
    IF EXISTS (SELECT FROM repairs WHERE id = given.id AND repairs IS DISTINCT FROM given) THEN
        RAISE 'it has a repair of that id with other content';
    END IF;
    INSERT INTO repairs SELECT given.* ON CONFLICT DO NOTHING;
    RETURN found;
END $$;

CREATE FUNCTION add_repair_step(line json) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    given repair_steps := json_populate_record(NULL::repair_steps, line);
BEGIN
    IF EXISTS (SELECT FROM repair_steps WHERE id = given.id AND repair_steps IS DISTINCT FROM given) THEN
        RAISE 'it has a repair step of that id with other content';
    END IF;
    INSERT INTO repair_steps SELECT given.* ON CONFLICT DO NOTHING;
    RETURN found;
END $$;

CREATE OR REPLACE FUNCTION add_line(sender text, line json) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    CASE line ->> 'type'
        WHEN 'lot' THEN RETURN add_lot(line);
        WHEN 'void' THEN RETURN add_void(line);
        WHEN 'disposition' THEN RETURN add_disposition(line);
        WHEN 'closing' THEN RETURN add_closing(line);
        WHEN 'selftest' THEN RETURN add_selftest(line);
        WHEN 'repair' THEN RETURN add_repair(line);
        WHEN 'repair_step' THEN RETURN add_repair_step(line);
        WHEN 'run' THEN
            IF NOT add_run(line) THEN
                RETURN false;
            END IF;
            INSERT INTO arrivals (run_id, origin) VALUES ((line ->> 'id')::uuid, sender);
            RETURN true;
        ELSE RAISE 'it knows no such type';
    END CASE;
END $$;

-- Whoever may use `runs` may use what is new in the same way.
DO $$
DECLARE
    held record;
BEGIN
    FOR held IN SELECT grantee, privilege_type FROM pg_class, aclexplode(relacl)
                WHERE oid = 'runs'::regclass AND grantee <> relowner LOOP
        EXECUTE format('GRANT %s ON repairs, repair_steps TO %s', held.privilege_type,
                       CASE held.grantee WHEN 0 THEN 'PUBLIC' ELSE held.grantee::regrole::text END);
    END LOOP;
END $$;
