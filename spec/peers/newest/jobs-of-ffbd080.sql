-- What a build of commit ffbd080 wrote on pg-boss 10.4, running spec/services/support/doors.ts with the stores "doors.state"
-- and "back doors". Dumped by `pg_dump --inserts --no-owner`, less its comments and settings. Do not edit it.
-- The bell of door 1 failed for good. A worker was killed while it rang that of 2, and that of 3 was waiting. No worker saw
-- the moves of 4 and of 5, which is a back door. Each of the five has a timeout. Door 6 is shut.
CREATE SCHEMA sealed_kinds_jobs;
CREATE TYPE sealed_kinds_jobs.job_state AS ENUM (
    'created',
    'retry',
    'active',
    'completed',
    'cancelled',
    'failed'
);
CREATE FUNCTION sealed_kinds_jobs.create_queue(queue_name text, options json) RETURNS void
    LANGUAGE plpgsql
    AS $_$
    DECLARE
      table_name varchar := 'j' || encode(sha224(queue_name::bytea), 'hex');
      queue_created_on timestamptz;
    BEGIN
      WITH q as (
      INSERT INTO sealed_kinds_jobs.queue (
        name,
        policy,
        retry_limit,
        retry_delay,
        retry_backoff,
        expire_seconds,
        retention_minutes,
        dead_letter,
        partition_name
      )
      VALUES (
        queue_name,
        options->>'policy',
        (options->>'retryLimit')::int,
        (options->>'retryDelay')::int,
        (options->>'retryBackoff')::bool,
        (options->>'expireInSeconds')::int,
        (options->>'retentionMinutes')::int,
        options->>'deadLetter',
        table_name
      )
      ON CONFLICT DO NOTHING
      RETURNING created_on
      )
      SELECT created_on into queue_created_on from q;
      IF queue_created_on IS NULL THEN
        RETURN;
      END IF;
      EXECUTE format('CREATE TABLE sealed_kinds_jobs.%I (LIKE sealed_kinds_jobs.job INCLUDING DEFAULTS)', table_name);
      EXECUTE format('ALTER TABLE sealed_kinds_jobs.%1$I ADD PRIMARY KEY (name, id)', table_name);
      EXECUTE format('ALTER TABLE sealed_kinds_jobs.%1$I ADD CONSTRAINT q_fkey FOREIGN KEY (name) REFERENCES sealed_kinds_jobs.queue (name) ON DELETE RESTRICT DEFERRABLE INITIALLY DEFERRED', table_name);
      EXECUTE format('ALTER TABLE sealed_kinds_jobs.%1$I ADD CONSTRAINT dlq_fkey FOREIGN KEY (dead_letter) REFERENCES sealed_kinds_jobs.queue (name) ON DELETE RESTRICT DEFERRABLE INITIALLY DEFERRED', table_name);
      EXECUTE format('CREATE UNIQUE INDEX %1$s_i1 ON sealed_kinds_jobs.%1$I (name, COALESCE(singleton_key, '''')) WHERE state = ''created'' AND policy = ''short''', table_name);
      EXECUTE format('CREATE UNIQUE INDEX %1$s_i2 ON sealed_kinds_jobs.%1$I (name, COALESCE(singleton_key, '''')) WHERE state = ''active'' AND policy = ''singleton''', table_name);
      EXECUTE format('CREATE UNIQUE INDEX %1$s_i3 ON sealed_kinds_jobs.%1$I (name, state, COALESCE(singleton_key, '''')) WHERE state <= ''active'' AND policy = ''stately''', table_name);
      EXECUTE format('CREATE UNIQUE INDEX %1$s_i4 ON sealed_kinds_jobs.%1$I (name, singleton_on, COALESCE(singleton_key, '''')) WHERE state <> ''cancelled'' AND singleton_on IS NOT NULL', table_name);
      EXECUTE format('CREATE INDEX %1$s_i5 ON sealed_kinds_jobs.%1$I (name, start_after) INCLUDE (priority, created_on, id) WHERE state < ''active''', table_name);
      EXECUTE format('ALTER TABLE sealed_kinds_jobs.%I ADD CONSTRAINT cjc CHECK (name=%L)', table_name, queue_name);
      EXECUTE format('ALTER TABLE sealed_kinds_jobs.job ATTACH PARTITION sealed_kinds_jobs.%I FOR VALUES IN (%L)', table_name, queue_name);
    END;
    $_$;
CREATE FUNCTION sealed_kinds_jobs.delete_queue(queue_name text) RETURNS void
    LANGUAGE plpgsql
    AS $$
    DECLARE
      table_name varchar;
    BEGIN
      WITH deleted as (
        DELETE FROM sealed_kinds_jobs.queue
        WHERE name = queue_name
        RETURNING partition_name
      )
      SELECT partition_name from deleted INTO table_name;
      EXECUTE format('DROP TABLE IF EXISTS sealed_kinds_jobs.%I', table_name);
    END;
    $$;
CREATE TABLE public.doors (
    id integer NOT NULL,
    state jsonb
);
CREATE TABLE public.rings (
    store text,
    id integer
);
CREATE TABLE public.sealed_kinds_moves (
    store text NOT NULL,
    row_id text NOT NULL,
    "position" bigint NOT NULL,
    id uuid NOT NULL,
    from_state text,
    event text,
    to_state text NOT NULL,
    actor text,
    note text,
    key text,
    result jsonb,
    at timestamp with time zone NOT NULL
);
ALTER TABLE public.sealed_kinds_moves ALTER COLUMN "position" ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.sealed_kinds_moves_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE sealed_kinds_jobs.archive (
    id uuid NOT NULL,
    name text NOT NULL,
    priority integer NOT NULL,
    data jsonb,
    state sealed_kinds_jobs.job_state NOT NULL,
    retry_limit integer NOT NULL,
    retry_count integer NOT NULL,
    retry_delay integer NOT NULL,
    retry_backoff boolean NOT NULL,
    start_after timestamp with time zone NOT NULL,
    started_on timestamp with time zone,
    singleton_key text,
    singleton_on timestamp without time zone,
    expire_in interval NOT NULL,
    created_on timestamp with time zone NOT NULL,
    completed_on timestamp with time zone,
    keep_until timestamp with time zone NOT NULL,
    output jsonb,
    dead_letter text,
    policy text,
    archived_on timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE sealed_kinds_jobs.job (
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    name text NOT NULL,
    priority integer DEFAULT 0 NOT NULL,
    data jsonb,
    state sealed_kinds_jobs.job_state DEFAULT 'created'::sealed_kinds_jobs.job_state NOT NULL,
    retry_limit integer DEFAULT 2 NOT NULL,
    retry_count integer DEFAULT 0 NOT NULL,
    retry_delay integer DEFAULT 0 NOT NULL,
    retry_backoff boolean DEFAULT false NOT NULL,
    start_after timestamp with time zone DEFAULT now() NOT NULL,
    started_on timestamp with time zone,
    singleton_key text,
    singleton_on timestamp without time zone,
    expire_in interval DEFAULT '00:15:00'::interval NOT NULL,
    created_on timestamp with time zone DEFAULT now() NOT NULL,
    completed_on timestamp with time zone,
    keep_until timestamp with time zone DEFAULT (now() + '14 days'::interval) NOT NULL,
    output jsonb,
    dead_letter text,
    policy text
)
PARTITION BY LIST (name);
CREATE TABLE sealed_kinds_jobs.j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df (
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    name text NOT NULL,
    priority integer DEFAULT 0 NOT NULL,
    data jsonb,
    state sealed_kinds_jobs.job_state DEFAULT 'created'::sealed_kinds_jobs.job_state NOT NULL,
    retry_limit integer DEFAULT 2 NOT NULL,
    retry_count integer DEFAULT 0 NOT NULL,
    retry_delay integer DEFAULT 0 NOT NULL,
    retry_backoff boolean DEFAULT false NOT NULL,
    start_after timestamp with time zone DEFAULT now() NOT NULL,
    started_on timestamp with time zone,
    singleton_key text,
    singleton_on timestamp without time zone,
    expire_in interval DEFAULT '00:15:00'::interval NOT NULL,
    created_on timestamp with time zone DEFAULT now() NOT NULL,
    completed_on timestamp with time zone,
    keep_until timestamp with time zone DEFAULT (now() + '14 days'::interval) NOT NULL,
    output jsonb,
    dead_letter text,
    policy text,
    CONSTRAINT cjc CHECK ((name = 'doors.state'::text))
);
CREATE TABLE sealed_kinds_jobs.j92b96243c96f10782324f411c5018f6631f2af048afdbd81dd3c1c04 (
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    name text NOT NULL,
    priority integer DEFAULT 0 NOT NULL,
    data jsonb,
    state sealed_kinds_jobs.job_state DEFAULT 'created'::sealed_kinds_jobs.job_state NOT NULL,
    retry_limit integer DEFAULT 2 NOT NULL,
    retry_count integer DEFAULT 0 NOT NULL,
    retry_delay integer DEFAULT 0 NOT NULL,
    retry_backoff boolean DEFAULT false NOT NULL,
    start_after timestamp with time zone DEFAULT now() NOT NULL,
    started_on timestamp with time zone,
    singleton_key text,
    singleton_on timestamp without time zone,
    expire_in interval DEFAULT '00:15:00'::interval NOT NULL,
    created_on timestamp with time zone DEFAULT now() NOT NULL,
    completed_on timestamp with time zone,
    keep_until timestamp with time zone DEFAULT (now() + '14 days'::interval) NOT NULL,
    output jsonb,
    dead_letter text,
    policy text,
    CONSTRAINT cjc CHECK ((name = 'back doors'::text))
);
CREATE TABLE sealed_kinds_jobs.queue (
    name text NOT NULL,
    policy text,
    retry_limit integer,
    retry_delay integer,
    retry_backoff boolean,
    expire_seconds integer,
    retention_minutes integer,
    dead_letter text,
    partition_name text,
    created_on timestamp with time zone DEFAULT now() NOT NULL,
    updated_on timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE sealed_kinds_jobs.schedule (
    name text NOT NULL,
    cron text NOT NULL,
    timezone text,
    data jsonb,
    options jsonb,
    created_on timestamp with time zone DEFAULT now() NOT NULL,
    updated_on timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE sealed_kinds_jobs.subscription (
    event text NOT NULL,
    name text NOT NULL,
    created_on timestamp with time zone DEFAULT now() NOT NULL,
    updated_on timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE sealed_kinds_jobs.version (
    version integer NOT NULL,
    maintained_on timestamp with time zone,
    cron_on timestamp with time zone,
    monitored_on timestamp with time zone
);
ALTER TABLE ONLY sealed_kinds_jobs.job ATTACH PARTITION sealed_kinds_jobs.j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df FOR VALUES IN ('doors.state');
ALTER TABLE ONLY sealed_kinds_jobs.job ATTACH PARTITION sealed_kinds_jobs.j92b96243c96f10782324f411c5018f6631f2af048afdbd81dd3c1c04 FOR VALUES IN ('back doors');
INSERT INTO public.doors VALUES (6, '{"type": "shut"}');
INSERT INTO public.doors VALUES (1, '{"type": "open"}');
INSERT INTO public.doors VALUES (2, '{"type": "open"}');
INSERT INTO public.doors VALUES (3, '{"type": "open"}');
INSERT INTO public.doors VALUES (4, '{"type": "open"}');
INSERT INTO public.doors VALUES (5, '{"type": "open"}');
INSERT INTO public.sealed_kinds_moves OVERRIDING SYSTEM VALUE VALUES ('doors.state', '1', 1, '852b0517-ffd7-49f0-8d77-5081c69e0996', 'shut', 'open', 'open', NULL, NULL, NULL, NULL, '2027-01-02 09:44:09.631657+00');
INSERT INTO public.sealed_kinds_moves OVERRIDING SYSTEM VALUE VALUES ('doors.state', '2', 2, '60ec3328-f39b-4ec3-b843-e0b00e64ab25', 'shut', 'open', 'open', NULL, NULL, NULL, NULL, '2027-01-02 09:44:10.698025+00');
INSERT INTO public.sealed_kinds_moves OVERRIDING SYSTEM VALUE VALUES ('doors.state', '3', 3, 'f2ca48ba-ea6d-46c1-aadd-7e7fd22b1e03', 'shut', 'open', 'open', NULL, NULL, NULL, NULL, '2027-01-02 09:44:10.963448+00');
INSERT INTO public.sealed_kinds_moves OVERRIDING SYSTEM VALUE VALUES ('doors.state', '4', 4, '584310d6-5266-4ef0-882e-8de052bb3820', 'shut', 'open', 'open', NULL, NULL, NULL, NULL, '2027-01-02 09:44:12.008935+00');
INSERT INTO public.sealed_kinds_moves OVERRIDING SYSTEM VALUE VALUES ('back doors', '5', 5, '23dfee39-9008-4a17-9880-6a0371b0a6ae', 'shut', 'open', 'open', NULL, NULL, NULL, NULL, '2027-01-02 09:44:12.015614+00');
INSERT INTO sealed_kinds_jobs.j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df VALUES ('29e723fd-ba6b-4c4c-9028-af822bf697f9', 'doors.state', 0, '{"move": {"at": "2027-01-02T09:44:09.631Z", "id": "852b0517-ffd7-49f0-8d77-5081c69e0996", "key": ["1"], "after": {"tag": "open", "json": "{\"type\":\"open\"}"}, "event": "open", "rowId": "1", "before": {"tag": "shut", "json": "{\"type\": \"shut\"}"}}, "task": "timeout", "dueAt": "2027-01-02T09:45:09.631Z"}', 'created', 0, 0, 1, true, '2027-01-02 09:45:09.631+00', NULL, NULL, NULL, '00:00:15', '2027-01-02 09:44:09.619685+00', NULL, '2086-12-18 09:45:09.631+00', NULL, NULL, 'standard');
INSERT INTO sealed_kinds_jobs.j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df VALUES ('a268a0f7-82ad-4acf-bc9c-06a34bdd8c5e', 'doors.state', 0, '{"move": {"at": "2027-01-02T09:44:09.631Z", "id": "852b0517-ffd7-49f0-8d77-5081c69e0996", "key": ["1"], "after": {"tag": "open", "json": "{\"type\":\"open\"}"}, "event": "open", "rowId": "1", "before": {"tag": "shut", "json": "{\"type\": \"shut\"}"}}, "task": "effect", "method": "Bell.ring", "handler": "Bell(to open)"}', 'failed', 0, 0, 1, true, '2027-01-02 09:44:09.64562+00', '2027-01-02 09:44:09.649197+00', NULL, NULL, '00:00:15', '2027-01-02 09:44:09.64562+00', '2027-01-02 09:44:09.652013+00', '2086-12-18 09:44:09.64562+00', '{"message": "Error: The bell is broken."}', NULL, 'standard');
INSERT INTO sealed_kinds_jobs.j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df VALUES ('3b77326d-c50c-437a-8fee-a4c78389d858', 'doors.state', 0, '{"move": {"at": "2027-01-02T09:44:10.698Z", "id": "60ec3328-f39b-4ec3-b843-e0b00e64ab25", "key": ["2"], "after": {"tag": "open", "json": "{\"type\":\"open\"}"}, "event": "open", "rowId": "2", "before": {"tag": "shut", "json": "{\"type\": \"shut\"}"}}, "task": "timeout", "dueAt": "2027-01-02T09:45:10.698Z"}', 'created', 12, 0, 1, true, '2027-01-02 09:45:10.698+00', NULL, NULL, NULL, '00:00:15', '2027-01-02 09:44:10.691303+00', NULL, '2086-12-18 09:45:10.698+00', NULL, NULL, 'standard');
INSERT INTO sealed_kinds_jobs.j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df VALUES ('b07297e0-844c-413a-a1ea-a6a11fc1bca4', 'doors.state', 0, '{"move": {"at": "2027-01-02T09:44:10.963Z", "id": "f2ca48ba-ea6d-46c1-aadd-7e7fd22b1e03", "key": ["3"], "after": {"tag": "open", "json": "{\"type\":\"open\"}"}, "event": "open", "rowId": "3", "before": {"tag": "shut", "json": "{\"type\": \"shut\"}"}}, "task": "timeout", "dueAt": "2027-01-02T09:45:10.963Z"}', 'created', 12, 0, 1, true, '2027-01-02 09:45:10.963+00', NULL, NULL, NULL, '00:00:15', '2027-01-02 09:44:10.961846+00', NULL, '2086-12-18 09:45:10.963+00', NULL, NULL, 'standard');
INSERT INTO sealed_kinds_jobs.j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df VALUES ('9c07958a-e029-4923-bae0-171a157c483d', 'doors.state', 0, '{"move": {"at": "2027-01-02T09:44:10.963Z", "id": "f2ca48ba-ea6d-46c1-aadd-7e7fd22b1e03", "key": ["3"], "after": {"tag": "open", "json": "{\"type\":\"open\"}"}, "event": "open", "rowId": "3", "before": {"tag": "shut", "json": "{\"type\": \"shut\"}"}}, "task": "effect", "method": "Bell.ring", "handler": "Bell(to open)"}', 'created', 12, 0, 1, true, '2027-01-02 09:44:11.102909+00', NULL, NULL, NULL, '00:00:15', '2027-01-02 09:44:11.102909+00', NULL, '2086-12-18 09:44:11.102909+00', NULL, NULL, 'standard');
INSERT INTO sealed_kinds_jobs.j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df VALUES ('6c4ae378-3c4b-40e4-9a15-a5c0005dcb84', 'doors.state', 0, '{"move": {"at": "2027-01-02T09:44:10.698Z", "id": "60ec3328-f39b-4ec3-b843-e0b00e64ab25", "key": ["2"], "after": {"tag": "open", "json": "{\"type\":\"open\"}"}, "event": "open", "rowId": "2", "before": {"tag": "shut", "json": "{\"type\": \"shut\"}"}}, "task": "effect", "method": "Bell.ring", "handler": "Bell(to open)"}', 'active', 12, 0, 1, true, '2027-01-02 09:44:11.029551+00', '2027-01-02 09:44:11.145938+00', NULL, NULL, '00:00:15', '2027-01-02 09:44:11.029551+00', NULL, '2086-12-18 09:44:11.029551+00', NULL, NULL, 'standard');
INSERT INTO sealed_kinds_jobs.j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df VALUES ('685138d4-ffc5-4102-8c6b-82518934f80a', 'doors.state', 0, '{"move": {"at": "2027-01-02T09:44:12.008Z", "id": "584310d6-5266-4ef0-882e-8de052bb3820", "key": ["4"], "after": {"tag": "open", "json": "{\"type\":\"open\"}"}, "event": "open", "rowId": "4", "before": {"tag": "shut", "json": "{\"type\": \"shut\"}"}}, "task": "move", "handlers": [{"method": "Bell.ring", "handler": "Bell(to open)"}]}', 'created', 12, 0, 1, true, '2027-01-02 09:44:12.007566+00', NULL, NULL, NULL, '00:00:15', '2027-01-02 09:44:12.007566+00', NULL, '2086-12-18 09:44:12.007566+00', NULL, NULL, 'standard');
INSERT INTO sealed_kinds_jobs.j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df VALUES ('3d621007-2386-451f-aaed-79453d140dfb', 'doors.state', 0, '{"move": {"at": "2027-01-02T09:44:12.008Z", "id": "584310d6-5266-4ef0-882e-8de052bb3820", "key": ["4"], "after": {"tag": "open", "json": "{\"type\":\"open\"}"}, "event": "open", "rowId": "4", "before": {"tag": "shut", "json": "{\"type\": \"shut\"}"}}, "task": "timeout", "dueAt": "2027-01-02T09:45:12.008Z"}', 'created', 12, 0, 1, true, '2027-01-02 09:45:12.008+00', NULL, NULL, NULL, '00:00:15', '2027-01-02 09:44:12.007566+00', NULL, '2086-12-18 09:45:12.008+00', NULL, NULL, 'standard');
INSERT INTO sealed_kinds_jobs.j92b96243c96f10782324f411c5018f6631f2af048afdbd81dd3c1c04 VALUES ('af3b2d6e-6abf-4fa9-b7a3-dac5bd9b06a4', 'back doors', 0, '{"move": {"at": "2027-01-02T09:44:12.015Z", "id": "23dfee39-9008-4a17-9880-6a0371b0a6ae", "key": ["5"], "after": {"tag": "open", "json": "{\"type\":\"open\"}"}, "event": "open", "rowId": "5", "before": {"tag": "shut", "json": "{\"type\": \"shut\"}"}}, "task": "move", "handlers": [{"method": "Bell.ring", "handler": "Bell(to open)"}]}', 'created', 12, 0, 1, true, '2027-01-02 09:44:12.014496+00', NULL, NULL, NULL, '00:00:15', '2027-01-02 09:44:12.014496+00', NULL, '2086-12-18 09:44:12.014496+00', NULL, NULL, 'standard');
INSERT INTO sealed_kinds_jobs.j92b96243c96f10782324f411c5018f6631f2af048afdbd81dd3c1c04 VALUES ('ebfa6be2-683d-4e24-91d5-5d89e4c4ba46', 'back doors', 0, '{"move": {"at": "2027-01-02T09:44:12.015Z", "id": "23dfee39-9008-4a17-9880-6a0371b0a6ae", "key": ["5"], "after": {"tag": "open", "json": "{\"type\":\"open\"}"}, "event": "open", "rowId": "5", "before": {"tag": "shut", "json": "{\"type\": \"shut\"}"}}, "task": "timeout", "dueAt": "2027-01-02T09:45:12.015Z"}', 'created', 12, 0, 1, true, '2027-01-02 09:45:12.015+00', NULL, NULL, NULL, '00:00:15', '2027-01-02 09:44:12.014496+00', NULL, '2086-12-18 09:45:12.015+00', NULL, NULL, 'standard');
INSERT INTO sealed_kinds_jobs.queue VALUES ('doors.state', 'standard', NULL, NULL, NULL, NULL, NULL, NULL, 'j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df', '2027-01-02 09:44:09.553025+00', '2027-01-02 09:44:09.553025+00');
INSERT INTO sealed_kinds_jobs.queue VALUES ('back doors', 'standard', NULL, NULL, NULL, NULL, NULL, NULL, 'j92b96243c96f10782324f411c5018f6631f2af048afdbd81dd3c1c04', '2027-01-02 09:44:09.597824+00', '2027-01-02 09:44:09.597824+00');
INSERT INTO sealed_kinds_jobs.version VALUES (24, NULL, NULL, NULL);
SELECT pg_catalog.setval('public.sealed_kinds_moves_position_seq', 5, true);
ALTER TABLE ONLY public.doors
    ADD CONSTRAINT doors_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sealed_kinds_moves
    ADD CONSTRAINT sealed_kinds_moves_pkey PRIMARY KEY (store, row_id, "position");
ALTER TABLE ONLY public.sealed_kinds_moves
    ADD CONSTRAINT sealed_kinds_moves_store_row_id_key_key UNIQUE (store, row_id, key);
ALTER TABLE ONLY sealed_kinds_jobs.archive
    ADD CONSTRAINT archive_pkey PRIMARY KEY (name, id);
ALTER TABLE ONLY sealed_kinds_jobs.job
    ADD CONSTRAINT job_pkey PRIMARY KEY (name, id);
ALTER TABLE ONLY sealed_kinds_jobs.j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df
    ADD CONSTRAINT j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df_pkey PRIMARY KEY (name, id);
ALTER TABLE ONLY sealed_kinds_jobs.j92b96243c96f10782324f411c5018f6631f2af048afdbd81dd3c1c04
    ADD CONSTRAINT j92b96243c96f10782324f411c5018f6631f2af048afdbd81dd3c1c04_pkey PRIMARY KEY (name, id);
ALTER TABLE ONLY sealed_kinds_jobs.queue
    ADD CONSTRAINT queue_pkey PRIMARY KEY (name);
ALTER TABLE ONLY sealed_kinds_jobs.schedule
    ADD CONSTRAINT schedule_pkey PRIMARY KEY (name);
ALTER TABLE ONLY sealed_kinds_jobs.subscription
    ADD CONSTRAINT subscription_pkey PRIMARY KEY (event, name);
ALTER TABLE ONLY sealed_kinds_jobs.version
    ADD CONSTRAINT version_pkey PRIMARY KEY (version);
CREATE INDEX archive_i1 ON sealed_kinds_jobs.archive USING btree (archived_on);
CREATE UNIQUE INDEX j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df_i1 ON sealed_kinds_jobs.j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df USING btree (name, COALESCE(singleton_key, ''::text)) WHERE ((state = 'created'::sealed_kinds_jobs.job_state) AND (policy = 'short'::text));
CREATE UNIQUE INDEX j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df_i2 ON sealed_kinds_jobs.j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df USING btree (name, COALESCE(singleton_key, ''::text)) WHERE ((state = 'active'::sealed_kinds_jobs.job_state) AND (policy = 'singleton'::text));
CREATE UNIQUE INDEX j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df_i3 ON sealed_kinds_jobs.j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df USING btree (name, state, COALESCE(singleton_key, ''::text)) WHERE ((state <= 'active'::sealed_kinds_jobs.job_state) AND (policy = 'stately'::text));
CREATE UNIQUE INDEX j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df_i4 ON sealed_kinds_jobs.j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df USING btree (name, singleton_on, COALESCE(singleton_key, ''::text)) WHERE ((state <> 'cancelled'::sealed_kinds_jobs.job_state) AND (singleton_on IS NOT NULL));
CREATE INDEX j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df_i5 ON sealed_kinds_jobs.j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df USING btree (name, start_after) INCLUDE (priority, created_on, id) WHERE (state < 'active'::sealed_kinds_jobs.job_state);
CREATE UNIQUE INDEX j92b96243c96f10782324f411c5018f6631f2af048afdbd81dd3c1c04_i1 ON sealed_kinds_jobs.j92b96243c96f10782324f411c5018f6631f2af048afdbd81dd3c1c04 USING btree (name, COALESCE(singleton_key, ''::text)) WHERE ((state = 'created'::sealed_kinds_jobs.job_state) AND (policy = 'short'::text));
CREATE UNIQUE INDEX j92b96243c96f10782324f411c5018f6631f2af048afdbd81dd3c1c04_i2 ON sealed_kinds_jobs.j92b96243c96f10782324f411c5018f6631f2af048afdbd81dd3c1c04 USING btree (name, COALESCE(singleton_key, ''::text)) WHERE ((state = 'active'::sealed_kinds_jobs.job_state) AND (policy = 'singleton'::text));
CREATE UNIQUE INDEX j92b96243c96f10782324f411c5018f6631f2af048afdbd81dd3c1c04_i3 ON sealed_kinds_jobs.j92b96243c96f10782324f411c5018f6631f2af048afdbd81dd3c1c04 USING btree (name, state, COALESCE(singleton_key, ''::text)) WHERE ((state <= 'active'::sealed_kinds_jobs.job_state) AND (policy = 'stately'::text));
CREATE UNIQUE INDEX j92b96243c96f10782324f411c5018f6631f2af048afdbd81dd3c1c04_i4 ON sealed_kinds_jobs.j92b96243c96f10782324f411c5018f6631f2af048afdbd81dd3c1c04 USING btree (name, singleton_on, COALESCE(singleton_key, ''::text)) WHERE ((state <> 'cancelled'::sealed_kinds_jobs.job_state) AND (singleton_on IS NOT NULL));
CREATE INDEX j92b96243c96f10782324f411c5018f6631f2af048afdbd81dd3c1c04_i5 ON sealed_kinds_jobs.j92b96243c96f10782324f411c5018f6631f2af048afdbd81dd3c1c04 USING btree (name, start_after) INCLUDE (priority, created_on, id) WHERE (state < 'active'::sealed_kinds_jobs.job_state);
ALTER INDEX sealed_kinds_jobs.job_pkey ATTACH PARTITION sealed_kinds_jobs.j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df_pkey;
ALTER INDEX sealed_kinds_jobs.job_pkey ATTACH PARTITION sealed_kinds_jobs.j92b96243c96f10782324f411c5018f6631f2af048afdbd81dd3c1c04_pkey;
ALTER TABLE ONLY sealed_kinds_jobs.j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df
    ADD CONSTRAINT dlq_fkey FOREIGN KEY (dead_letter) REFERENCES sealed_kinds_jobs.queue(name) ON DELETE RESTRICT DEFERRABLE INITIALLY DEFERRED;
ALTER TABLE ONLY sealed_kinds_jobs.j92b96243c96f10782324f411c5018f6631f2af048afdbd81dd3c1c04
    ADD CONSTRAINT dlq_fkey FOREIGN KEY (dead_letter) REFERENCES sealed_kinds_jobs.queue(name) ON DELETE RESTRICT DEFERRABLE INITIALLY DEFERRED;
ALTER TABLE ONLY sealed_kinds_jobs.j88fcddca2f0a2017996b02795aad5d5de58dd24e758eca789ab0b5df
    ADD CONSTRAINT q_fkey FOREIGN KEY (name) REFERENCES sealed_kinds_jobs.queue(name) ON DELETE RESTRICT DEFERRABLE INITIALLY DEFERRED;
ALTER TABLE ONLY sealed_kinds_jobs.j92b96243c96f10782324f411c5018f6631f2af048afdbd81dd3c1c04
    ADD CONSTRAINT q_fkey FOREIGN KEY (name) REFERENCES sealed_kinds_jobs.queue(name) ON DELETE RESTRICT DEFERRABLE INITIALLY DEFERRED;
ALTER TABLE ONLY sealed_kinds_jobs.queue
    ADD CONSTRAINT queue_dead_letter_fkey FOREIGN KEY (dead_letter) REFERENCES sealed_kinds_jobs.queue(name);
ALTER TABLE ONLY sealed_kinds_jobs.schedule
    ADD CONSTRAINT schedule_name_fkey FOREIGN KEY (name) REFERENCES sealed_kinds_jobs.queue(name) ON DELETE CASCADE;
ALTER TABLE ONLY sealed_kinds_jobs.subscription
    ADD CONSTRAINT subscription_name_fkey FOREIGN KEY (name) REFERENCES sealed_kinds_jobs.queue(name) ON DELETE CASCADE;
