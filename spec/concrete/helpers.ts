import { IsInt, IsOptional } from 'class-validator';
import type { Class } from 'sealed-kinds';

// Classes of data that are valid as `new` leaves them, and are no variant's config.

class Tally {
  lastSentAt?: Date;
}
class Limits {
  @IsOptional() @IsInt() retries?: number;
}
class RetryPolicy {
  @IsInt() attempts = 3;
}

export const helpers: Class[] = [Tally, Limits, RetryPolicy];
