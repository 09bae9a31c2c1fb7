import { appendFile } from 'node:fs/promises';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import type { Notice, Notifier } from '../notifier';
import { FileConfig } from './file-config';

/** Appends each notice to a JSON Lines file. */
@Injectable()
export class FileNotifier implements Notifier, OnModuleInit {
  constructor(private readonly config: FileConfig) {}

  /** A path that cannot be written stops start-up, not the first notice. */
  async onModuleInit(): Promise<void> {
    await appendFile(this.config.path, '');
  }

  async notify(notice: Notice): Promise<void> {
    await appendFile(this.config.path, `${JSON.stringify(notice)}\n`);
  }
}
