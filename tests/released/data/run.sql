BEGIN TRANSACTION;
CREATE TABLE about (facts TEXT NOT NULL);
INSERT INTO "about" VALUES('{"about": {}, "folders": {"study": "."}}');
CREATE TABLE blobs (key TEXT PRIMARY KEY, content BLOB NOT NULL);
INSERT INTO "blobs" VALUES('a2034655b0c3ba5f419d183b82b2fd67',X'7B226469726563746564223A20747275652C20226D756C74696772617068223A20747275652C0A20226772617068223A207B22666F726D61745F76657273696F6E223A20312C20226C6162656C73223A20327D2C0A20226E6F646573223A205B0A20207B226964223A202261222C2022776569676874223A20337D2C0A20207B226964223A202262222C202264656C657461626C65223A2066616C73657D2C0A20207B226964223A2022CEBA2042227D2C0A20207B226964223A202264222C2022776569676874223A20327D2C0A20207B226964223A202265227D5D2C0A20226564676573223A205B0A20207B22736F75726365223A202261222C2022746172676574223A202262222C2022706172697479223A20307D2C0A20207B22736F75726365223A202262222C2022746172676574223A2022CEBA2042222C2022706172697479223A20307D2C0A20207B22736F75726365223A2022CEBA2042222C2022746172676574223A202261222C2022706172697479223A20317D2C0A20207B22736F75726365223A202264222C2022746172676574223A202265222C2022706172697479223A20317D2C0A20207B22736F75726365223A202265222C2022746172676574223A202264222C2022706172697479223A20307D5D7D0A');
CREATE TABLE counterexamples (
    result INTEGER PRIMARY KEY REFERENCES results, text TEXT NOT NULL, shown TEXT NOT NULL
);
INSERT INTO "counterexamples" VALUES(5,'{"directed": true, "multigraph": true,
 "graph": {"format_version": 1, "labels": 2},
 "nodes": [
  {"id": 0}],
 "edges": []}
','it claimed that the optimum is 1, but brute found a cover of weight 0');
INSERT INTO "counterexamples" VALUES(15,'{"directed": true, "multigraph": true,
 "graph": {"format_version": 1, "labels": 2},
 "nodes": [
  {"id": "b", "deletable": false}],
 "edges": []}
','not a cover: vertex ''b'' is undeletable');
CREATE TABLE environments (id INTEGER PRIMARY KEY, code TEXT NOT NULL, facts TEXT NOT NULL UNIQUE);
INSERT INTO "environments" VALUES(1,'b5e331b2949d','{"doctexp": "0.1.0", "code": "b5e331b2949d", "python": "3.11.7", "libraries": {"numba": "0.68.1", "numpy": "2.4.6", "ortools": "9.15.6755", "pyscipopt": "6.3.0", "python-sat": "1.9.dev24", "scipy": "1.17.1"}, "machine": "node", "system": "Linux", "cpu": "a processor", "cores": 2, "memory_mib": 24105}');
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
INSERT INTO "plan" VALUES(1,0,'study','tournament','tournament(n=5, seed=0)','brute','ec9cf812cd2f010173d813f52d934d7f',1);
INSERT INTO "plan" VALUES(2,0,'study','tournament','tournament(n=5, seed=0)','sat(encoding=compact)','2783a4d267179b903748d3a658cd420a',2);
INSERT INTO "plan" VALUES(3,0,'study','tournament','tournament(n=5, seed=0)','fpt(restricted=shadow)','d79436ea5c18d28f1639998e3ad2f79c',3);
INSERT INTO "plan" VALUES(4,0,'study','tournament','tournament(n=5, seed=0)','fpt(restricted=branch)','9112564584e0816adf64724122e5ee82',4);
INSERT INTO "plan" VALUES(5,0,'study','tournament','tournament(n=5, seed=0)','mine:everything','604ef6688ed7d8cf43604f0309c259ef',5);
INSERT INTO "plan" VALUES(6,1,'study','tournament','tournament(n=5, seed=1)','brute','21d3d28a3f9ff2f4a384ef662e2d7337',6);
INSERT INTO "plan" VALUES(7,1,'study','tournament','tournament(n=5, seed=1)','sat(encoding=compact)','dc42f6bf75a9cbb9ea1f4c581392c193',7);
INSERT INTO "plan" VALUES(8,1,'study','tournament','tournament(n=5, seed=1)','fpt(restricted=shadow)','8628703d76675da542ca4bccc35e24fb',8);
INSERT INTO "plan" VALUES(9,1,'study','tournament','tournament(n=5, seed=1)','fpt(restricted=branch)','2a63fa3e5d019cf23ccff7749072742a',9);
INSERT INTO "plan" VALUES(10,1,'study','tournament','tournament(n=5, seed=1)','mine:everything','249f32c430a154dd0966916933ce95e6',10);
INSERT INTO "plan" VALUES(11,2,'study','file','signed.json','brute','09d43f1b00909897a9ff1a02badde9ed',11);
INSERT INTO "plan" VALUES(12,2,'study','file','signed.json','sat(encoding=compact)','9960975ba00041fcfe233452c604e9d9',12);
INSERT INTO "plan" VALUES(13,2,'study','file','signed.json','fpt(restricted=shadow)','e84dd023a255473d20c89d18053c1eac',13);
INSERT INTO "plan" VALUES(14,2,'study','file','signed.json','fpt(restricted=branch)','c765a4efd501d4eb48a1cbc6d003d288',14);
INSERT INTO "plan" VALUES(15,2,'study','file','signed.json','mine:everything','cd4d8be67cdf201dafa44bc01d8dd6b2',15);
CREATE TABLE results (
    id INTEGER PRIMARY KEY,
    key TEXT NOT NULL REFERENCES tasks,
    status TEXT,
    outcome TEXT NOT NULL,
    environment INTEGER NOT NULL REFERENCES environments,
    finished TEXT NOT NULL
);
INSERT INTO "results" VALUES(1,'ec9cf812cd2f010173d813f52d934d7f','optimal','{"n": 5, "m": 10, "labels": 2, "planted": null, "warning": null, "digest": "4276614bf1dcd28324f659209e57cac8", "seconds": 0.0005773759994553984, "status": "optimal", "cover": [0], "weight": 1, "lower_bound": 1, "stats": {"subsets": 2}, "stopped": null}',1,'2026-12-21T04:16:47+00:00');
INSERT INTO "results" VALUES(2,'2783a4d267179b903748d3a658cd420a','optimal','{"n": 5, "m": 10, "labels": 2, "planted": null, "warning": null, "digest": "4276614bf1dcd28324f659209e57cac8", "seconds": 0.0006575750003321446, "status": "optimal", "cover": [0], "weight": 1, "lower_bound": 1, "stats": {"variables": 5, "clauses": 2, "cores": 1}, "stopped": null}',1,'2026-12-21T04:16:47+00:00');
INSERT INTO "results" VALUES(3,'d79436ea5c18d28f1639998e3ad2f79c','optimal','{"n": 5, "m": 10, "labels": 2, "planted": null, "warning": null, "digest": "4276614bf1dcd28324f659209e57cac8", "seconds": 0.0019050139999308158, "status": "optimal", "cover": [1], "weight": 1, "lower_bound": 1, "stats": {"compressions": 3, "guesses": 4, "shadow_covers": 2, "ulc_calls": 2, "guesses_of_y": 2, "guesses_of_blocks": 1, "labelings": 1, "weight_y": 0, "weight_x": 0, "weight_z": 1}, "stopped": null}',1,'2026-12-21T04:16:47+00:00');
INSERT INTO "results" VALUES(4,'9112564584e0816adf64724122e5ee82','optimal','{"n": 5, "m": 10, "labels": 2, "planted": null, "warning": null, "digest": "4276614bf1dcd28324f659209e57cac8", "seconds": 0.0008411569997406332, "status": "optimal", "cover": [1], "weight": 1, "lower_bound": 1, "stats": {"compressions": 3, "guesses": 4, "shadow_covers": 0, "ulc_calls": 0, "guesses_of_y": 2, "guesses_of_blocks": 1, "labelings": 1, "branches": 2, "weight_y": 0, "weight_x": 0, "weight_z": 1}, "stopped": null}',1,'2026-12-21T04:16:47+00:00');
INSERT INTO "results" VALUES(5,'604ef6688ed7d8cf43604f0309c259ef','optimal','{"n": 5, "m": 10, "labels": 2, "planted": null, "warning": null, "digest": "4276614bf1dcd28324f659209e57cac8", "seconds": 2.4015000235522166e-05, "stats": {}, "status": "optimal", "cover": [4, 3, 2, 1, 0], "weight": 5, "lower_bound": 5, "stopped": null}',1,'2026-12-21T04:16:47+00:00');
INSERT INTO "results" VALUES(6,'21d3d28a3f9ff2f4a384ef662e2d7337','optimal','{"n": 5, "m": 10, "labels": 2, "planted": null, "warning": null, "digest": "2c9c9d7d01593c645d8056df61e2d2c9", "seconds": 0.0001243739998244564, "status": "optimal", "cover": [], "weight": 0, "lower_bound": 0, "stats": {"subsets": 1}, "stopped": null}',1,'2026-12-21T04:16:47+00:00');
INSERT INTO "results" VALUES(7,'dc42f6bf75a9cbb9ea1f4c581392c193','optimal','{"n": 5, "m": 10, "labels": 2, "planted": null, "warning": null, "digest": "2c9c9d7d01593c645d8056df61e2d2c9", "seconds": 0.000312664000375662, "status": "optimal", "cover": [], "weight": 0, "lower_bound": 0, "stats": {"variables": 5, "clauses": 0}, "stopped": null}',1,'2026-12-21T04:16:47+00:00');
INSERT INTO "results" VALUES(8,'8628703d76675da542ca4bccc35e24fb','optimal','{"n": 5, "m": 10, "labels": 2, "planted": null, "warning": null, "digest": "2c9c9d7d01593c645d8056df61e2d2c9", "seconds": 0.00010468500022398075, "status": "optimal", "cover": [], "weight": 0, "lower_bound": 0, "stats": {"compressions": 0, "guesses": 0, "shadow_covers": 0, "ulc_calls": 0, "weight_y": 0, "weight_x": 0, "weight_z": 0}, "stopped": null}',1,'2026-12-21T04:16:47+00:00');
INSERT INTO "results" VALUES(9,'2a63fa3e5d019cf23ccff7749072742a','optimal','{"n": 5, "m": 10, "labels": 2, "planted": null, "warning": null, "digest": "2c9c9d7d01593c645d8056df61e2d2c9", "seconds": 0.00011239699961151928, "status": "optimal", "cover": [], "weight": 0, "lower_bound": 0, "stats": {"compressions": 0, "guesses": 0, "shadow_covers": 0, "ulc_calls": 0, "weight_y": 0, "weight_x": 0, "weight_z": 0}, "stopped": null}',1,'2026-12-21T04:16:47+00:00');
INSERT INTO "results" VALUES(10,'249f32c430a154dd0966916933ce95e6','optimal','{"n": 5, "m": 10, "labels": 2, "planted": null, "warning": null, "digest": "2c9c9d7d01593c645d8056df61e2d2c9", "seconds": 1.003499983198708e-05, "stats": {}, "status": "optimal", "cover": [4, 3, 2, 1, 0], "weight": 5, "lower_bound": 5, "stopped": null}',1,'2026-12-21T04:16:47+00:00');
INSERT INTO "results" VALUES(11,'09d43f1b00909897a9ff1a02badde9ed','optimal','{"n": 5, "m": 5, "labels": 2, "planted": null, "warning": null, "digest": "7fc733e0e11af1abe1f0c325e8bfc8d5", "seconds": 0.0002052750005532289, "status": "optimal", "cover": ["\u03ba B", "e"], "weight": 2, "lower_bound": 2, "stats": {"subsets": 6}, "stopped": null}',1,'2026-12-21T04:16:47+00:00');
INSERT INTO "results" VALUES(12,'9960975ba00041fcfe233452c604e9d9','optimal','{"n": 5, "m": 5, "labels": 2, "planted": null, "warning": null, "digest": "7fc733e0e11af1abe1f0c325e8bfc8d5", "seconds": 0.0004431370007296209, "status": "optimal", "cover": ["\u03ba B", "e"], "weight": 2, "lower_bound": 2, "stats": {"variables": 8, "clauses": 14, "cores": 2}, "stopped": null}',1,'2026-12-21T04:16:47+00:00');
INSERT INTO "results" VALUES(13,'e84dd023a255473d20c89d18053c1eac','optimal','{"n": 5, "m": 5, "labels": 2, "planted": null, "warning": null, "digest": "7fc733e0e11af1abe1f0c325e8bfc8d5", "seconds": 0.0005237169998508762, "status": "optimal", "cover": ["\u03ba B", "e"], "weight": 2, "lower_bound": 2, "stats": {"compressions": 4, "guesses": 2, "shadow_covers": 0, "ulc_calls": 0, "guesses_of_y": 2, "weight_y": 2, "weight_x": 0, "weight_z": 0}, "stopped": null}',1,'2026-12-21T04:16:47+00:00');
INSERT INTO "results" VALUES(14,'c765a4efd501d4eb48a1cbc6d003d288','optimal','{"n": 5, "m": 5, "labels": 2, "planted": null, "warning": null, "digest": "7fc733e0e11af1abe1f0c325e8bfc8d5", "seconds": 0.00044089299990446307, "status": "optimal", "cover": ["\u03ba B", "e"], "weight": 2, "lower_bound": 2, "stats": {"compressions": 4, "guesses": 2, "shadow_covers": 0, "ulc_calls": 0, "guesses_of_y": 2, "weight_y": 2, "weight_x": 0, "weight_z": 0}, "stopped": null}',1,'2026-12-21T04:16:47+00:00');
INSERT INTO "results" VALUES(15,'cd4d8be67cdf201dafa44bc01d8dd6b2','wrong','{"n": 5, "m": 5, "labels": 2, "planted": null, "warning": null, "digest": "7fc733e0e11af1abe1f0c325e8bfc8d5", "seconds": 1.003499983198708e-05, "status": "wrong", "cause": "not a cover: vertex ''b'' is undeletable"}',1,'2026-12-21T04:16:47+00:00');
CREATE TABLE tasks (key TEXT PRIMARY KEY, task TEXT NOT NULL);
INSERT INTO "tasks" VALUES('ec9cf812cd2f010173d813f52d934d7f','{"source": {"family": "tournament", "parameters": {"n": 5, "labels": 2, "odd": 1.0, "max_weight": 1, "undeletable": 0.0}}, "problem": null, "seed": 0, "method": {"name": "brute", "factor": 1, "options": {}}, "time_limit": 60.0, "memory_limit": 2048.0}');
INSERT INTO "tasks" VALUES('2783a4d267179b903748d3a658cd420a','{"source": {"family": "tournament", "parameters": {"n": 5, "labels": 2, "odd": 1.0, "max_weight": 1, "undeletable": 0.0}}, "problem": null, "seed": 0, "method": {"name": "sat", "factor": 1, "options": {"encoding": "compact"}}, "time_limit": 60.0, "memory_limit": 2048.0}');
INSERT INTO "tasks" VALUES('d79436ea5c18d28f1639998e3ad2f79c','{"source": {"family": "tournament", "parameters": {"n": 5, "labels": 2, "odd": 1.0, "max_weight": 1, "undeletable": 0.0}}, "problem": null, "seed": 0, "method": {"name": "fpt", "factor": 2, "options": {"restricted": "shadow"}}, "time_limit": 60.0, "memory_limit": 2048.0}');
INSERT INTO "tasks" VALUES('9112564584e0816adf64724122e5ee82','{"source": {"family": "tournament", "parameters": {"n": 5, "labels": 2, "odd": 1.0, "max_weight": 1, "undeletable": 0.0}}, "problem": null, "seed": 0, "method": {"name": "fpt", "factor": 2, "options": {"restricted": "branch"}}, "time_limit": 60.0, "memory_limit": 2048.0}');
INSERT INTO "tasks" VALUES('604ef6688ed7d8cf43604f0309c259ef','{"source": {"family": "tournament", "parameters": {"n": 5, "labels": 2, "odd": 1.0, "max_weight": 1, "undeletable": 0.0}}, "problem": null, "seed": 0, "method": {"name": "mine:everything", "code": "49160274bdd59bb5cdce307364204806", "factor": 1, "options": {}}, "time_limit": 60.0, "memory_limit": 2048.0}');
INSERT INTO "tasks" VALUES('21d3d28a3f9ff2f4a384ef662e2d7337','{"source": {"family": "tournament", "parameters": {"n": 5, "labels": 2, "odd": 1.0, "max_weight": 1, "undeletable": 0.0}}, "problem": null, "seed": 1, "method": {"name": "brute", "factor": 1, "options": {}}, "time_limit": 60.0, "memory_limit": 2048.0}');
INSERT INTO "tasks" VALUES('dc42f6bf75a9cbb9ea1f4c581392c193','{"source": {"family": "tournament", "parameters": {"n": 5, "labels": 2, "odd": 1.0, "max_weight": 1, "undeletable": 0.0}}, "problem": null, "seed": 1, "method": {"name": "sat", "factor": 1, "options": {"encoding": "compact"}}, "time_limit": 60.0, "memory_limit": 2048.0}');
INSERT INTO "tasks" VALUES('8628703d76675da542ca4bccc35e24fb','{"source": {"family": "tournament", "parameters": {"n": 5, "labels": 2, "odd": 1.0, "max_weight": 1, "undeletable": 0.0}}, "problem": null, "seed": 1, "method": {"name": "fpt", "factor": 2, "options": {"restricted": "shadow"}}, "time_limit": 60.0, "memory_limit": 2048.0}');
INSERT INTO "tasks" VALUES('2a63fa3e5d019cf23ccff7749072742a','{"source": {"family": "tournament", "parameters": {"n": 5, "labels": 2, "odd": 1.0, "max_weight": 1, "undeletable": 0.0}}, "problem": null, "seed": 1, "method": {"name": "fpt", "factor": 2, "options": {"restricted": "branch"}}, "time_limit": 60.0, "memory_limit": 2048.0}');
INSERT INTO "tasks" VALUES('249f32c430a154dd0966916933ce95e6','{"source": {"family": "tournament", "parameters": {"n": 5, "labels": 2, "odd": 1.0, "max_weight": 1, "undeletable": 0.0}}, "problem": null, "seed": 1, "method": {"name": "mine:everything", "code": "49160274bdd59bb5cdce307364204806", "factor": 1, "options": {}}, "time_limit": 60.0, "memory_limit": 2048.0}');
INSERT INTO "tasks" VALUES('09d43f1b00909897a9ff1a02badde9ed','{"source": {"file": {"name": "signed.json", "blob": "a2034655b0c3ba5f419d183b82b2fd67"}, "parameters": {}}, "problem": null, "seed": 0, "method": {"name": "brute", "factor": 1, "options": {}}, "time_limit": 60.0, "memory_limit": 2048.0}');
INSERT INTO "tasks" VALUES('9960975ba00041fcfe233452c604e9d9','{"source": {"file": {"name": "signed.json", "blob": "a2034655b0c3ba5f419d183b82b2fd67"}, "parameters": {}}, "problem": null, "seed": 0, "method": {"name": "sat", "factor": 1, "options": {"encoding": "compact"}}, "time_limit": 60.0, "memory_limit": 2048.0}');
INSERT INTO "tasks" VALUES('e84dd023a255473d20c89d18053c1eac','{"source": {"file": {"name": "signed.json", "blob": "a2034655b0c3ba5f419d183b82b2fd67"}, "parameters": {}}, "problem": null, "seed": 0, "method": {"name": "fpt", "factor": 2, "options": {"restricted": "shadow"}}, "time_limit": 60.0, "memory_limit": 2048.0}');
INSERT INTO "tasks" VALUES('c765a4efd501d4eb48a1cbc6d003d288','{"source": {"file": {"name": "signed.json", "blob": "a2034655b0c3ba5f419d183b82b2fd67"}, "parameters": {}}, "problem": null, "seed": 0, "method": {"name": "fpt", "factor": 2, "options": {"restricted": "branch"}}, "time_limit": 60.0, "memory_limit": 2048.0}');
INSERT INTO "tasks" VALUES('cd4d8be67cdf201dafa44bc01d8dd6b2','{"source": {"file": {"name": "signed.json", "blob": "a2034655b0c3ba5f419d183b82b2fd67"}, "parameters": {}}, "problem": null, "seed": 0, "method": {"name": "mine:everything", "code": "49160274bdd59bb5cdce307364204806", "factor": 1, "options": {}}, "time_limit": 60.0, "memory_limit": 2048.0}');
CREATE INDEX results_by_key ON results (key);
CREATE INDEX plan_by_key ON plan (key);
CREATE INDEX plan_by_batch ON plan (batch);
COMMIT;
PRAGMA application_id = 1146045268;
PRAGMA user_version = 1;
