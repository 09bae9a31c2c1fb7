import { randomUUID } from 'node:crypto';
import { BadRequestException, createParamDecorator } from '@nestjs/common';
import type { Request } from 'express';

const LONGEST_ID = 200;

/** The `X-GitHub-Delivery` header. A request without one, as from curl, counts as a new delivery each time. */
export const DeliveryId = createParamDecorator((_: unknown, context): string => {
  const id = context.switchToHttp().getRequest<Request>().get('X-GitHub-Delivery') || randomUUID();
  if (id.length > LONGEST_ID)
    throw new BadRequestException(`X-GitHub-Delivery is longer than ${LONGEST_ID} characters.`);
  return id;
});
