import {
  BadRequestException,
  HttpStatus,
  Injectable,
  type NestMiddleware,
  UnauthorizedException,
  UnsupportedMediaTypeException,
} from '@nestjs/common';
import type { NextFunction, Request, Response } from 'express';
import { Settings } from '../settings';
import type { Receipt } from '../tracking/dtos';
import { isSigned } from './signature';

/** Turns the raw body into a `pull_request` payload: checks its signature first, and answers other events itself. */
@Injectable()
export class GitHubMiddleware implements NestMiddleware {
  constructor(private readonly settings: Settings) {}

  use(request: Request, response: Response<Receipt>, next: NextFunction): void {
    const body = Buffer.isBuffer(request.body) ? request.body : Buffer.alloc(0);
    const secret = this.settings.WEBHOOK_SECRET;
    if (secret && !isSigned(body, secret, request.get('X-Hub-Signature-256') ?? '')) {
      throw new UnauthorizedException('X-Hub-Signature-256 is missing, or is not the signature of this body.');
    }

    const event = request.get('X-GitHub-Event') ?? 'pull_request';
    if (event === 'ping') {
      response.status(HttpStatus.OK).json({ outcome: 'pong' });
    } else if (event !== 'pull_request') {
      response.status(HttpStatus.OK).json({ outcome: 'ignored' });
    } else {
      request.body = parse(jsonOf(request, body));
      next();
    }
  }
}

/** A webhook sends its JSON as the body or as a form's `payload` field, as its settings on GitHub say. */
function jsonOf(request: Request, body: Buffer): string {
  if (body.length === 0) throw new BadRequestException('The body is empty.');
  if (request.is('json')) return body.toString();
  const payload = request.is('urlencoded') ? new URLSearchParams(body.toString()).get('payload') : null;
  if (payload !== null) return payload;
  throw new UnsupportedMediaTypeException('Send application/json, or a form with the JSON in its payload field.');
}

function parse(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    throw new BadRequestException('The payload is not JSON.');
  }
}
