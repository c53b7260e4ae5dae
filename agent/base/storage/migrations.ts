/** SQL for the losses of a plan that was stored without any, as far as its warnings name them. */
const lossesIn = (plan: string): string => `json((
  SELECT json_group_array(json_set(json_remove(warning.value, '$.code'), '$.kind', known.value ->> 0,
    '$.stream', warning.value ->> 'stream', '$.devices', json('[]'), '$.needsConsent', known.value -> 1))
  FROM json_each(${plan}, '$.warnings') AS warning CROSS JOIN json_each('{
    "resolution-lowered": ["resolution", true], "frame-rate-lowered": ["frame-rate", true],
    "hdr-tone-mapped": ["dynamic-range", true], "hdr10-plus-lost": ["dynamic-range", false],
    "dolby-vision-lost": ["dolby-vision", false], "lossless-to-lossy": ["lossless-audio", false],
    "channels-reduced": ["channels", false], "ass-styling-lost": ["subtitle-styling", false],
    "captions-lost": ["captions", false], "metadata-lost": ["metadata", false]
  }') AS known ON known.key = warning.value ->> 'code'))`;

const addLosses = (table: string, column: string, at: string): string => `
  UPDATE ${table} SET ${column} = json_insert(${column}, '${at}.losses', ${lossesIn(`${column} -> '${at}'`)})
    WHERE json_type(${column}, '${at}') = 'object';`;

const PLAYBACK_TABLES = `
  CREATE TABLE plays (
    id TEXT PRIMARY KEY,
    at TEXT NOT NULL,
    player TEXT NOT NULL,
    method TEXT NOT NULL,
    path TEXT NOT NULL,
    film TEXT NOT NULL,
    media_key TEXT,
    data TEXT NOT NULL,
    server TEXT NOT NULL,
    until TEXT NOT NULL,
    watch TEXT
  );
  CREATE INDEX plays_by_path ON plays (path, at);
  CREATE INDEX plays_going_on ON plays (server) WHERE watch IS NOT NULL;
  CREATE INDEX plays_by_time ON plays (at);
  CREATE INDEX plays_by_film ON plays (film, at);
  CREATE TABLE played_media (key TEXT PRIMARY KEY, media TEXT NOT NULL);
  `;

const VERSION_TABLES = `
  CREATE TABLE versions (
    version TEXT NOT NULL,
    original TEXT NOT NULL,
    library TEXT NOT NULL,
    state TEXT NOT NULL,
    path TEXT,
    bytes INTEGER NOT NULL,
    data TEXT NOT NULL,
    media TEXT,
    PRIMARY KEY (version, original)
  );
  CREATE INDEX versions_by_original ON versions (original, version);
  CREATE INDEX versions_by_path ON versions (path) WHERE path IS NOT NULL;
  CREATE INDEX versions_to_count ON versions (version, state, bytes);
  `;

/** Entry N takes the database from version N to N + 1. A released entry never changes. */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT NOT NULL);
  CREATE TABLE sessions (hash TEXT PRIMARY KEY, expires_at INTEGER NOT NULL);

  CREATE TABLE jobs (
    seq INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    status TEXT NOT NULL,
    path TEXT NOT NULL,
    output TEXT,
    import_key TEXT,
    finished_at TEXT,
    cleared INTEGER NOT NULL DEFAULT 0,
    data TEXT NOT NULL
  );
  CREATE INDEX jobs_by_status ON jobs (cleared, status);
  CREATE INDEX jobs_by_path ON jobs (path);
  CREATE INDEX jobs_by_output ON jobs (output) WHERE output IS NOT NULL;
  CREATE INDEX jobs_by_import ON jobs (import_key) WHERE import_key IS NOT NULL;

  CREATE TABLE tickets (
    id TEXT PRIMARY KEY,
    lane TEXT NOT NULL,
    priority INTEGER NOT NULL,
    position INTEGER NOT NULL,
    due_at INTEGER NOT NULL,
    taken INTEGER NOT NULL DEFAULT 0
  );
  CREATE INDEX tickets_in_order ON tickets (lane, taken, priority DESC, position);
  CREATE INDEX tickets_by_time ON tickets (lane, taken, due_at);

  CREATE TABLE rests (
    path TEXT NOT NULL,
    identity TEXT NOT NULL,
    settings_key TEXT,
    PRIMARY KEY (path, identity)
  );

  CREATE TABLE files (
    id INTEGER PRIMARY KEY,
    path TEXT NOT NULL UNIQUE,
    library TEXT NOT NULL,
    size INTEGER NOT NULL,
    modified INTEGER NOT NULL,
    inode TEXT NOT NULL,
    disk TEXT NOT NULL,
    action TEXT NOT NULL,
    settings_key TEXT NOT NULL,
    checked INTEGER NOT NULL,
    error TEXT,
    plan TEXT,
    media TEXT
  );
  CREATE INDEX files_by_action ON files (action, path);
  CREATE INDEX files_by_library ON files (library, path, action);
  CREATE INDEX files_to_count ON files (action, library);
  CREATE INDEX files_by_identity ON files (size, modified);

  CREATE TABLE outbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    service TEXT NOT NULL,
    job_id TEXT,
    state TEXT NOT NULL,
    due_at INTEGER NOT NULL,
    failures INTEGER NOT NULL DEFAULT 0,
    error TEXT,
    data TEXT NOT NULL
  );
  CREATE INDEX outbox_due ON outbox (state, service, due_at);
  CREATE INDEX outbox_by_job ON outbox (job_id);
  `,
  `
  ALTER TABLE files ADD COLUMN facts TEXT;
  UPDATE files SET settings_key = '';
  UPDATE jobs SET data = json_insert(data, '$.reviews', json('[]'));
  `,
  `
  CREATE TABLE audit (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    time TEXT NOT NULL,
    actor TEXT NOT NULL,
    tool TEXT NOT NULL,
    instance TEXT,
    action TEXT NOT NULL,
    subject TEXT NOT NULL,
    outcome TEXT NOT NULL,
    error TEXT,
    details TEXT NOT NULL
  );
  CREATE INDEX audit_by_tool ON audit (tool, time);

  CREATE TABLE tokens (name TEXT PRIMARY KEY, hash TEXT NOT NULL UNIQUE, data TEXT NOT NULL);
  `,
  `
  ALTER TABLE rests RENAME TO handled;
  ALTER TABLE files ADD COLUMN error_parts TEXT;
  CREATE TABLE probes (job_id TEXT NOT NULL, key TEXT NOT NULL, probe TEXT NOT NULL, PRIMARY KEY (job_id, key));

  UPDATE jobs SET data = json_set(data, '$.destination', 'replace', '$.films', json('[]'), '$.kind',
    CASE WHEN data ->> 'repack' IS NOT NULL THEN 'repack' WHEN data ->> 'corrects' IS NOT NULL THEN 'correct'
    ELSE 'convert' END);
  UPDATE jobs SET data = json_set(json_remove(data, '$.resultFingerprint'), '$.films[0]', json_object(
    'path', coalesce(output, path), 'fingerprint', data ->> 'resultFingerprint', 'hasReplaced', json('true')))
    WHERE data ->> 'resultFingerprint' IS NOT NULL;
  UPDATE jobs SET data = json_set(json_remove(data, '$.handover'), '$.pending', data -> 'handover')
    WHERE data ->> 'handover' IS NOT NULL;
  UPDATE jobs SET data = json_set(json_remove(data, '$.pending.becomes.resultFingerprint'), '$.pending.becomes.films',
    json_array(json_object('path', data ->> '$.pending.path', 'fingerprint', data ->> '$.pending.fingerprint',
    'hasReplaced', json('true')))) WHERE data ->> '$.pending.becomes.status' = 'done';
  `,
  addLosses("files", "plan", "$") +
    addLosses("jobs", "data", "$.plan") +
    addLosses("jobs", "data", "$.pending.becomes.plan"),
  VERSION_TABLES + PLAYBACK_TABLES,
];
