-- A dump of the database that the first release of the sample wrote. first-release-queue.json has its queue at the same moment.
CREATE TABLE public.deliveries (
    id text NOT NULL,
    applied_at timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE public.migrations (
    id integer NOT NULL,
    "timestamp" bigint NOT NULL,
    name character varying NOT NULL
);
CREATE SEQUENCE public.migrations_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.migrations_id_seq OWNED BY public.migrations.id;
CREATE TABLE public.pull_request_moves (
    id bigint NOT NULL,
    row_id text NOT NULL,
    from_state text NOT NULL,
    event text NOT NULL,
    to_state text NOT NULL,
    at timestamp with time zone NOT NULL
);
CREATE SEQUENCE public.pull_request_moves_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.pull_request_moves_id_seq OWNED BY public.pull_request_moves.id;
CREATE TABLE public.pull_requests (
    id bigint NOT NULL,
    repository_id bigint NOT NULL,
    number integer NOT NULL,
    repository text NOT NULL,
    title text NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    state jsonb NOT NULL
);
CREATE SEQUENCE public.pull_requests_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.pull_requests_id_seq OWNED BY public.pull_requests.id;
ALTER TABLE ONLY public.migrations ALTER COLUMN id SET DEFAULT nextval('public.migrations_id_seq'::regclass);
ALTER TABLE ONLY public.pull_request_moves ALTER COLUMN id SET DEFAULT nextval('public.pull_request_moves_id_seq'::regclass);
ALTER TABLE ONLY public.pull_requests ALTER COLUMN id SET DEFAULT nextval('public.pull_requests_id_seq'::regclass);
INSERT INTO public.deliveries VALUES ('1-1', '2026-12-23 06:48:13.192736+00');
INSERT INTO public.deliveries VALUES ('2-1', '2026-12-23 06:48:13.358088+00');
INSERT INTO public.deliveries VALUES ('2-2', '2026-12-23 06:48:13.493817+00');
INSERT INTO public.deliveries VALUES ('3-1', '2026-12-23 06:48:13.616751+00');
INSERT INTO public.deliveries VALUES ('3-3', '2026-12-23 06:48:13.736044+00');
INSERT INTO public.deliveries VALUES ('4-1', '2026-12-23 06:48:13.85419+00');
INSERT INTO public.deliveries VALUES ('4-2', '2026-12-23 06:48:13.973488+00');
INSERT INTO public.deliveries VALUES ('5-1', '2026-12-23 06:48:14.091942+00');
INSERT INTO public.deliveries VALUES ('5-2', '2026-12-23 06:48:15.04958+00');
INSERT INTO public.deliveries VALUES ('6-3', '2026-12-23 06:48:15.165739+00');
INSERT INTO public.deliveries VALUES ('6-2', '2026-12-23 06:48:15.291466+00');
INSERT INTO public.deliveries VALUES ('7-1', '2026-12-23 06:48:15.40393+00');
INSERT INTO public.deliveries VALUES ('8-1', '2026-12-23 06:48:15.515445+00');
INSERT INTO public.deliveries VALUES ('8-3', '2026-12-23 06:48:15.635179+00');
INSERT INTO public.migrations VALUES (1, 1790000000000, 'CreateTables1790000000000');
INSERT INTO public.pull_request_moves VALUES (1, '2', 'draft', 'markReady', 'open', '2026-12-23 06:48:13.533407+00');
INSERT INTO public.pull_request_moves VALUES (2, '4', 'open', 'close', 'closed', '2026-12-23 06:48:13.748507+00');
INSERT INTO public.pull_request_moves VALUES (3, '6', 'open', 'merge', 'merged', '2026-12-23 06:48:13.987856+00');
INSERT INTO public.pull_request_moves VALUES (4, '8', 'open', 'close', 'closed', '2026-12-23 06:48:15.061514+00');
INSERT INTO public.pull_request_moves VALUES (5, '19', 'open', 'close', 'closed', '2026-12-23 06:48:15.304381+00');
INSERT INTO public.pull_requests VALUES (1, 1, 1, 'octocat/example', 'Mend the docs', '2024-05-01 10:00:00+00', '{"type": "draft", "draftSince": {"$date": "2024-05-01T10:00:00.000Z"}}');
INSERT INTO public.pull_requests VALUES (2, 1, 2, 'octocat/example', 'Mend the docs', '2024-05-02 10:00:00+00', '{"type": "open", "readySince": {"$date": "2024-05-02T10:00:00.000Z"}}');
INSERT INTO public.pull_requests VALUES (4, 1, 3, 'octocat/example', 'Mend the docs', '2024-05-03 10:00:00+00', '{"type": "closed", "closedAt": {"$date": "2024-05-03T10:00:00.000Z"}, "closedBy": "octocat"}');
INSERT INTO public.pull_requests VALUES (6, 1, 4, 'octocat/example', 'Mend the docs', '2024-05-02 10:00:00+00', '{"type": "merged", "headSha": "ec26c3e", "mergedAt": {"$date": "2024-05-02T10:00:00.000Z"}, "mergedBy": "hubot"}');
INSERT INTO public.pull_requests VALUES (8, 1, 5, 'octocat/example', 'Mend the docs', '2024-05-02 10:00:00+00', '{"type": "closed", "closedAt": {"$date": "2024-05-02T10:00:00.000Z"}, "closedBy": "octocat"}');
INSERT INTO public.pull_requests VALUES (19, 1, 6, 'octocat/example', 'Mend the docs', '2024-05-03 10:00:00+00', '{"type": "closed", "closedAt": {"$date": "2024-05-02T10:00:00.000Z"}, "closedBy": "octocat"}');
INSERT INTO public.pull_requests VALUES (21, 1, 7, 'octocat/example', 'Mend the docs', '2024-05-01 10:00:00+00', '{"type": "open", "readySince": {"$date": "2024-05-01T10:00:00.000Z"}}');
INSERT INTO public.pull_requests VALUES (22, 1, 8, 'octocat/example', 'Mend the docs', '2024-05-03 10:00:00+00', '{"type": "open", "readySince": {"$date": "2024-05-01T10:00:00.000Z"}}');
SELECT pg_catalog.setval('public.migrations_id_seq', 1, true);
SELECT pg_catalog.setval('public.pull_request_moves_id_seq', 5, true);
SELECT pg_catalog.setval('public.pull_requests_id_seq', 24, true);
ALTER TABLE ONLY public.migrations
    ADD CONSTRAINT "PK_8c82d7f526340ab734260ea46be" PRIMARY KEY (id);
ALTER TABLE ONLY public.deliveries
    ADD CONSTRAINT deliveries_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.pull_request_moves
    ADD CONSTRAINT pull_request_moves_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.pull_requests
    ADD CONSTRAINT pull_requests_number UNIQUE (repository_id, number);
ALTER TABLE ONLY public.pull_requests
    ADD CONSTRAINT pull_requests_pkey PRIMARY KEY (id);
CREATE INDEX "IDX_e2114ef55eb76d0173d6df19da" ON public.pull_request_moves USING btree (row_id, id);
CREATE INDEX pull_requests_state ON public.pull_requests USING btree (((state ->> 'type'::text)));
