import { Controller, HttpStatus, Post, Res } from '@nestjs/common';
import { ApiBody, ApiHeader, ApiOperation, ApiResponse } from '@nestjs/swagger';
import type { Response } from 'express';
import type { Of } from 'sealed-kinds';
import { KindBody } from 'sealed-kinds/nest';
import { PullRequestEvent } from '../events/pull-request-event';
import { PullRequestEvents } from '../events/pull-request-events';
import { Intake } from '../intake/intake';
import { Receipt } from '../tracking/dtos';
import { DeliveryId } from './delivery-id';
import { EXAMPLES } from './examples';

@Controller('webhooks')
export class WebhooksController {
  constructor(private readonly intake: Intake) {}

  @Post()
  @ApiOperation({ summary: 'Take a delivery from GitHub' })
  @ApiBody({ type: PullRequestEvent, examples: EXAMPLES })
  @ApiHeader({ name: 'X-GitHub-Event', required: false, description: 'Default: pull_request' })
  @ApiHeader({ name: 'X-GitHub-Delivery', required: false, description: 'Each id is applied once' })
  @ApiHeader({ name: 'X-Hub-Signature-256', required: false, description: 'Needed where WEBHOOK_SECRET is set' })
  @ApiResponse({ status: 200, type: Receipt, description: 'Stored, now or before' })
  @ApiResponse({ status: 202, type: Receipt, description: 'Queued' })
  @ApiResponse({ status: 400, description: 'The payload is not valid' })
  @ApiResponse({ status: 401, description: 'The signature is wrong' })
  @ApiResponse({ status: 409, description: 'It would reopen a pull request that was merged before' })
  async receive(
    @DeliveryId() deliveryId: string,
    @KindBody(PullRequestEvents) event: Of<typeof PullRequestEvents>,
    @Res({ passthrough: true }) response: Response,
  ): Promise<Receipt> {
    const receipt = await this.intake.accept(deliveryId, event);
    response.status(receipt.outcome === 'queued' ? HttpStatus.ACCEPTED : HttpStatus.OK);
    return receipt;
  }
}
