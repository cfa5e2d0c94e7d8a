-- A store as version 1 wrote it. It must keep opening.
PRAGMA application_id = 1146045268;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE about (facts TEXT NOT NULL);
INSERT INTO "about" VALUES('{"about": {}, "folders": {"experiment": "."}}');
CREATE TABLE blobs (key TEXT PRIMARY KEY, content BLOB NOT NULL);
INSERT INTO "blobs" VALUES('8170fb49e57cb84232b5f44fa4350208',X'6120620A6220630A6320610A');
CREATE TABLE counterexamples (
    result INTEGER PRIMARY KEY REFERENCES results, text TEXT NOT NULL, shown TEXT NOT NULL
);
INSERT INTO "counterexamples" VALUES(5,'{"directed": true, "multigraph": true,
 "graph": {"format_version": 1, "labels": 2},
 "nodes": [
  {"id": 1}],
 "edges": [
  {"source": 1, "target": 1, "parity": 1}]}
','not a cover: the odd cycle 1 -> 1 (parities 1) survives');
CREATE TABLE environments (id INTEGER PRIMARY KEY, code TEXT NOT NULL, facts TEXT NOT NULL UNIQUE);
INSERT INTO "environments" VALUES(1,'b90e32ef8a32','{"doctexp": "0.1.0", "code": "b90e32ef8a32", "python": "3.11.7", "libraries": {"numba": "0.68.1", "numpy": "2.4.6", "ortools": "9.15.6755", "pyscipopt": "6.3.0", "python-sat": "1.9.dev24", "scipy": "1.17.1"}, "machine": "vm", "system": "Linux 6.18.44-fc-v3296 x86_64", "cpu": "AMD EPYC", "cores": 2, "memory_mib": 24105}');
CREATE TABLE plan (
    position INTEGER PRIMARY KEY,
    batch INTEGER NOT NULL,
    experiment TEXT,
    family TEXT NOT NULL,
    instance TEXT,
    method TEXT,
    key TEXT NOT NULL REFERENCES tasks,
    result INTEGER REFERENCES results,
    UNIQUE (experiment, instance, method, key)
);
INSERT INTO "plan" VALUES(1,0,NULL,'t',NULL,NULL,'12994047bba2e8bdbe3a60ef1c540f61',1);
INSERT INTO "plan" VALUES(2,1,'experiment','tournament','tournament(n=4, seed=0)','brute','4366f21214559801cd7ede19668172a5',2);
INSERT INTO "plan" VALUES(3,1,'experiment','tournament','tournament(n=4, seed=0)','true','bdf92f4fd5ff92cb374dcb8a6e10b717',3);
INSERT INTO "plan" VALUES(4,2,'experiment','file','net.txt','brute','338b08c0b1e0dd16c672844c5d714635',4);
INSERT INTO "plan" VALUES(5,2,'experiment','file','net.txt','true','39005b3bfd79f9b491900e3e644b0778',5);
CREATE TABLE results (
    id INTEGER PRIMARY KEY,
    key TEXT NOT NULL REFERENCES tasks,
    status TEXT,
    outcome TEXT NOT NULL,
    environment INTEGER NOT NULL REFERENCES environments,
    finished TEXT NOT NULL
);
INSERT INTO "results" VALUES(1,'12994047bba2e8bdbe3a60ef1c540f61',NULL,'{"seconds": 0.0005129840001245611, "findings": {"rows": [{"a": 1}], "files": {}, "failures": []}}',1,'2026-12-20T06:52:36+00:00');
INSERT INTO "results" VALUES(2,'4366f21214559801cd7ede19668172a5','optimal','{"n": 4, "m": 6, "labels": 2, "planted": null, "warning": null, "digest": "89f439e0752dc43353b6e33c8d8f015a", "seconds": 0.00044216899982529867, "status": "optimal", "cover": [], "weight": 0, "lower_bound": 0, "stats": {"subsets": 1}, "stopped": null}',1,'2026-12-20T06:52:36+00:00');
INSERT INTO "results" VALUES(3,'bdf92f4fd5ff92cb374dcb8a6e10b717','optimal','{"n": 4, "m": 6, "labels": 2, "planted": null, "warning": null, "digest": "89f439e0752dc43353b6e33c8d8f015a", "seconds": 0.009816847000138296, "stats": {}, "status": "optimal", "cover": [], "weight": 0, "lower_bound": 0, "stopped": null}',1,'2026-12-20T06:52:36+00:00');
INSERT INTO "results" VALUES(4,'338b08c0b1e0dd16c672844c5d714635','optimal','{"n": 3, "m": 3, "labels": 2, "planted": null, "warning": null, "digest": "f2e4fc09f3d978ceeeedf7fb763712c2", "seconds": 0.00036327099996924517, "status": "optimal", "cover": ["a"], "weight": 1, "lower_bound": 1, "stats": {"subsets": 2}, "stopped": null}',1,'2026-12-20T06:52:36+00:00');
INSERT INTO "results" VALUES(5,'39005b3bfd79f9b491900e3e644b0778','wrong','{"n": 3, "m": 3, "labels": 2, "planted": null, "warning": null, "digest": "f2e4fc09f3d978ceeeedf7fb763712c2", "seconds": 0.003134150000050795, "status": "wrong", "cause": "not a cover: the odd cycle a -> b -> c -> a (parities 1 1 1) survives"}',1,'2026-12-20T06:52:36+00:00');
CREATE TABLE tasks (key TEXT PRIMARY KEY, task TEXT NOT NULL);
INSERT INTO "tasks" VALUES('12994047bba2e8bdbe3a60ef1c540f61','{"function": "doctexp.runner.jobs:Findings", "arguments": {"rows": [{"a": 1}]}, "time_limit": 600}');
INSERT INTO "tasks" VALUES('4366f21214559801cd7ede19668172a5','{"source": {"family": "tournament", "parameters": {"n": 4, "labels": 2, "odd": 1.0, "max_weight": 1, "undeletable": 0.0}}, "problem": null, "seed": 0, "method": {"name": "brute", "factor": 1, "options": {}}, "time_limit": 60.0, "memory_limit": 4096.0}');
INSERT INTO "tasks" VALUES('bdf92f4fd5ff92cb374dcb8a6e10b717','{"source": {"family": "tournament", "parameters": {"n": 4, "labels": 2, "odd": 1.0, "max_weight": 1, "undeletable": 0.0}}, "problem": null, "seed": 0, "method": {"name": "true", "code": "66d917f6a9a5e74bedcb7dc1a8798b40", "factor": null, "command": ["true"], "format": "json", "options": {}}, "time_limit": 60.0, "memory_limit": 4096.0}');
INSERT INTO "tasks" VALUES('338b08c0b1e0dd16c672844c5d714635','{"source": {"file": {"name": "net.txt", "blob": "8170fb49e57cb84232b5f44fa4350208"}, "parameters": {}}, "problem": null, "seed": 0, "method": {"name": "brute", "factor": 1, "options": {}}, "time_limit": 60.0, "memory_limit": 4096.0}');
INSERT INTO "tasks" VALUES('39005b3bfd79f9b491900e3e644b0778','{"source": {"file": {"name": "net.txt", "blob": "8170fb49e57cb84232b5f44fa4350208"}, "parameters": {}}, "problem": null, "seed": 0, "method": {"name": "true", "code": "66d917f6a9a5e74bedcb7dc1a8798b40", "factor": null, "command": ["true"], "format": "json", "options": {}}, "time_limit": 60.0, "memory_limit": 4096.0}');
CREATE INDEX results_by_key ON results (key);
CREATE INDEX plan_by_key ON plan (key);
CREATE INDEX plan_by_batch ON plan (batch);
COMMIT;
