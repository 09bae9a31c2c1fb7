import { appendFile } from 'node:fs/promises';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { IsNotEmpty, IsString } from 'class-validator';
import { Variant } from 'sealed-kinds';
import { Channel, type Notice, type Notifier } from './channel';

export class FileConfig {
  @IsString()
  @IsNotEmpty()
  readonly path!: string;
}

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

@Variant(Channel, { concrete: FileNotifier, config: FileConfig })
export class FileChannel extends Channel {
  readonly type = 'file';
  readonly config!: FileConfig;
}
