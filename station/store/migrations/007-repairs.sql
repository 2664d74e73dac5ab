-- The repair desk. A job and its entries are only ever added. Its runs are not listed: they are those of its unit.

CREATE TABLE repairs (
    id TEXT PRIMARY KEY NOT NULL,
    return_number TEXT NOT NULL, -- one return may hold several units
    return_key TEXT NOT NULL, -- its identity
    serial TEXT NOT NULL,
    serial_key TEXT NOT NULL,
    module TEXT NOT NULL,
    customer TEXT NOT NULL,
    complaint TEXT NOT NULL,
    time TEXT NOT NULL, -- ISO 8601, UTC
    author TEXT,
    run_id TEXT REFERENCES runs (id) -- the run from before the opening that belongs to the job
);
CREATE INDEX repairs_by_return ON repairs (return_key);
CREATE INDEX repairs_by_serial ON repairs (serial_key);

CREATE TABLE repair_steps (
    id TEXT PRIMARY KEY NOT NULL,
    repair_id TEXT NOT NULL REFERENCES repairs,
    kind TEXT NOT NULL CHECK (kind IN ('work', 'photo', 'outcome')),
    time TEXT NOT NULL,
    author TEXT,
    text TEXT, -- what was done, or a remark on the outcome
    replacement TEXT, -- of work: the serial of the unit that the customer gets from now on
    outcome TEXT,
    run_id TEXT REFERENCES runs (id), -- of an outcome: the passing test that it rested on
    reading TEXT, -- of a photograph: what was read in it, as JSON
    sha256 TEXT,
    jpeg BLOB
);
CREATE INDEX repair_steps_by_repair ON repair_steps (repair_id, time);

CREATE TRIGGER journal_repair AFTER INSERT ON repairs
BEGIN
    INSERT INTO journal (type, key) VALUES ('repair', new.id);
END;

CREATE TRIGGER journal_repair_step AFTER INSERT ON repair_steps
BEGIN
    INSERT INTO journal (type, key) VALUES ('repair_step', new.id);
END;

CREATE TRIGGER repairs_are_final BEFORE UPDATE ON repairs
BEGIN
    SELECT RAISE(ABORT, 'the history of a repair is never changed');
END;

CREATE TRIGGER repairs_are_kept BEFORE DELETE ON repairs
BEGIN
    SELECT RAISE(ABORT, 'the history of a repair is never removed');
END;

CREATE TRIGGER repair_steps_are_final BEFORE UPDATE ON repair_steps
BEGIN
    SELECT RAISE(ABORT, 'the history of a repair is never changed');
END;

CREATE TRIGGER repair_steps_are_kept BEFORE DELETE ON repair_steps
BEGIN
    SELECT RAISE(ABORT, 'the history of a repair is never removed');
END;
