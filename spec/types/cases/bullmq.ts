import { type Job, type Queue, Worker } from 'bullmq';
import { Case, Kind, Matcher, seal, Variant } from 'sealed-kinds';
import { kindProcessor, type KindProcessorOptions, KindQueue } from 'sealed-kinds/bullmq';
import { hasType } from '../has-type';

@Kind()
abstract class Email {
  abstract readonly type: string;
}
@Variant(Email)
class Welcome extends Email {
  readonly type = 'welcome';
}
@Variant(Email)
class Reset extends Email {
  readonly type = 'reset';
  readonly token: string = '';
}
const Emails = seal(Email, { welcome: Welcome, reset: Reset });

declare const job: Job;
declare const queue: Queue;
declare const queueOfNumbers: Queue<number>;

const emails = new KindQueue(Emails, queue);
void emails.add(new Reset(), { attempts: 3 }).then(({ id }) => hasType<string | undefined>()(id));
void emails.addBulk([{ value: new Welcome(), opts: { delay: 1 } }]);
// @ts-expect-error not an Email
void emails.add(new Date());
// @ts-expect-error the queue's data is something else
new KindQueue(Emails, queueOfNumbers);

const byArms = kindProcessor(Emails, { reset: async (reset) => reset.token, welcome: (_, job) => job.attemptsMade });
hasType<Promise<string | number>>()(byArms(job));
hasType<Promise<Welcome | null>>()(kindProcessor(Emails, { reset: () => null, _: (rest) => rest })(job));
hasType<Promise<Welcome | Reset>>()(kindProcessor(Emails, { _: (any) => any })(job));
hasType<Promise<number | string>>()(kindProcessor(Emails, { reset: (_: Reset) => 1, welcome: () => '' })(job));
new Worker('emails', byArms, { connection: {} });
new Worker('emails', kindProcessor(Emails, { _: (email) => email.type }), { connection: {} });
// @ts-expect-error `welcome` has no arm
kindProcessor(Emails, { reset: () => 1 });
// @ts-expect-error a misspelt tag does not hide behind `_`
kindProcessor(Emails, { rest: () => 1, _: () => 1 });

@Matcher(Emails)
class Mailer {
  @Case(Welcome) welcome(_email: Welcome, job: Job): number {
    return job.attemptsMade;
  }
  @Case(Reset) async reset(email: Reset): Promise<string> {
    return email.token;
  }
}
hasType<Promise<string | number>>()(kindProcessor(Emails, new Mailer())(job));
hasType<Promise<string | number>>()(kindProcessor<typeof Emails, Mailer>(Emails, new Mailer(), {})(job));
hasType<KindProcessorOptions | undefined>()(undefined as Parameters<typeof kindProcessor>[2]);

@Matcher(Emails)
class Translator {
  @Case(Welcome, Reset) translate(_email: Email, _language: string): void {}
}
// @ts-expect-error the second argument is the job
kindProcessor(Emails, new Translator());

// The shape of @nestjs/bullmq's base class.
abstract class WorkerHost {
  abstract process(job: Job, token?: string, signal?: AbortSignal): Promise<unknown>;
}
export class EmailWorker extends WorkerHost {
  readonly process;
  constructor(mailer: Mailer) {
    super();
    this.process = kindProcessor(Emails, mailer);
  }
}
