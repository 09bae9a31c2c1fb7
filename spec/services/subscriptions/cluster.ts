import { Client } from 'pg';
import { eventually } from '../../samples/pull-requests/eventually';
import { type Answer, SampleProcess } from '../../samples/sample-process';
import { Relay } from '../support/relay';
import { TestDatabase } from '../support/services';
import { Gateway } from './gateway';

/** A process of the sample, and the relay through which it reaches the database. */
export interface Replica {
  name: string;
  process: SampleProcess;
  relay: Relay;
}

/** Replicas of the subscriptions sample, with their database and their gateway. */
export class Cluster {
  readonly database = new TestDatabase();
  readonly gateway = new Gateway();
  readonly replicas: Replica[] = [];
  /** The test's own connection, which no fault touches. */
  private readonly observer = new Client(this.database.url).on('error', () => {});
  private turn = 0;

  async open(): Promise<void> {
    await this.database.create();
    await Promise.all([this.observer.connect(), this.gateway.open()]);
  }

  async addReplica(name: string): Promise<Replica> {
    const relay = new Relay(this.database.url, 5432);
    const environment = { DATABASE_URL: await relay.open(), GATEWAY_URL: this.gateway.urlFor(name) };
    const replica = { name, relay, process: new SampleProcess('subscriptions', environment) };
    this.replicas.push(replica);
    await replica.process.listening();
    return replica;
  }

  /** Calls the replicas in turn, as a client behind a load balancer would, until one gives an answer below 500. */
  call(method: string, path: string, body?: object): Promise<Answer> {
    return eventually(async () => {
      const up = this.replicas.filter(({ process }) => process.url && process.isRunning);
      const answer = await up[this.turn++ % up.length]!.process.call(method, path, body);
      expect(answer.status).toBeLessThan(500);
      return answer;
    });
  }

  async query(sql: string, parameters?: unknown[]): Promise<any[]> {
    return (await this.observer.query(sql, parameters)).rows;
  }

  /** Holds the locks of some subscriptions, so that their moves queue up in the order in which they come. */
  async whileLocked<T>(ids: string[], work: (locked: { id: string; state: any }[]) => Promise<T>): Promise<T> {
    const holder = new Client(this.database.url).on('error', () => {});
    await holder.connect();
    try {
      await holder.query('BEGIN');
      return await work((await holder.query('SELECT * FROM subscriptions WHERE id = ANY($1) FOR UPDATE', [ids])).rows);
    } finally {
      await holder.end();
    }
  }

  /** Waits until at least this many moves wait for a lock. */
  movesWait(count: number): Promise<void> {
    const sql = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event IN ('transactionid', 'tuple')`;
    return eventually(async () => expect((await this.query(sql)).length).toBeGreaterThanOrEqual(count));
  }

  async close(): Promise<void> {
    await Promise.all(this.replicas.map(({ process }) => process.stop('SIGKILL')));
    for (const { relay } of this.replicas) relay.close();
    this.gateway.close();
    await this.observer.end();
    await this.database.drop();
  }
}
