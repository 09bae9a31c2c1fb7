import { columns } from 'sealed-kinds';
import { Lamps } from './lamps';
import { Plans } from './plans';

const PlanColumns = columns(Plans, {
  tag: 'status',
  values: { trial: 'TRIAL', active: 'ACTIVE', charging: 'CHARGING', ended: 'ENDED', other: 'OTHER' },
  fields: { cents: 'cents', reason: 'reason', isPinned: 'pinned' },
  clear: ['cents', 'reason', 'isPinned'],
  rest: 'data',
});

const LampColumns = columns(Lamps, {
  tag: 'status',
  values: { off: 'OFF', on: 'ON' },
  fields: { watts: 'watts' },
  clear: ['watts'],
  rest: 'data',
});

/** The mapping of a kind of the shared suites. */
export const columnsOf = (kind: unknown): any => (kind === Plans ? PlanColumns : LampColumns);

/**
 * The table `machines` in ordinary columns. The suites write and read `state`, which no store here knows of: a trigger
 * takes it apart and puts it together, and so also checks the mapping against SQL that was written by hand.
 */
export const CREATE_MAPPED_MACHINES = `
  CREATE TABLE machines (
    id int PRIMARY KEY, state jsonb, status text, cents int, reason text, pinned boolean, watts float8, data jsonb
  );
  CREATE FUNCTION mirror() RETURNS trigger LANGUAGE plpgsql AS $$
  BEGIN
    IF TG_OP = 'INSERT' OR NEW.state IS DISTINCT FROM OLD.state THEN
      NEW.status := upper(NEW.state ->> 'type');
      NEW.cents := NEW.state ->> 'cents';
      NEW.reason := NEW.state ->> 'reason';
      NEW.pinned := NEW.state ->> 'isPinned';
      NEW.watts := NEW.state ->> 'watts';
      NEW.data := NEW.state - '{type,cents,reason,isPinned,watts}'::text[];
    ELSE
      NEW.state := NEW.data || jsonb_strip_nulls(jsonb_build_object(
        'type', lower(NEW.status), 'cents', NEW.cents, 'reason', NEW.reason, 'isPinned', NEW.pinned, 'watts', NEW.watts
      ));
    END IF;
    RETURN NEW;
  END $$;
  CREATE TRIGGER mirror BEFORE INSERT OR UPDATE ON machines FOR EACH ROW EXECUTE FUNCTION mirror()`;
