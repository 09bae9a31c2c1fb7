import type { Job } from 'bullmq';
import { Exclude } from 'class-transformer';
import { Case, Kind, Matcher, seal, Variant } from 'sealed-kinds';

@Kind()
export abstract class Email {
  abstract readonly type: string;
}

@Variant(Email, { aliases: ['hello'] })
export class Welcome extends Email {
  readonly type = 'welcome';
  attachment: unknown = null;
}

@Variant(Email)
export class Reset extends Email {
  readonly type = 'reset';
  @Exclude() token = 'secret';
  expires = new Date(1234);
}

export const Emails = seal(Email, { welcome: Welcome, reset: Reset });

@Matcher(Emails)
export class Mailer {
  private readonly sender = 'shop';

  @Case(Welcome)
  welcome(_email: Welcome, job: Job): string {
    return `${this.sender} greets, in job ${job.id}`;
  }

  @Case(Reset)
  async reset(email: Reset): Promise<string> {
    return `${email.token} until ${email.expires.getTime()}`;
  }
}
