import { IsInt, IsOptional, IsString } from 'class-validator';
import type { Class } from 'sealed-kinds';

// Classes that are no variant's config: they are valid as `new` leaves them, or can fill themselves.

class Tally {
  lastSentAt?: Date;
}
class Limits {
  @IsOptional() @IsInt() retries?: number;
}
class RetryPolicy {
  @IsInt() attempts = 3;
}
class Session {
  @IsString() token!: string;
  logIn(token: string): void {
    this.token = token;
  }
}

export const helpers: Class[] = [Tally, Limits, RetryPolicy, Session];
