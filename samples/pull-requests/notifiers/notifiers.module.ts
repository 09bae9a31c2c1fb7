import { Module } from '@nestjs/common';
import { KindModule } from 'sealed-kinds/nest';
import { Settings } from '../settings';
import { Announcer } from './announcer';
import { Channels } from './channels';
import { Headlines } from './headlines';
import { Notifier } from './notifier';

@Module({
  imports: [
    // Builds the concrete of the one channel that the settings name, with that channel's checked config.
    KindModule.registerAsync({
      kind: Channels,
      provide: Notifier,
      inject: [Settings],
      useFactory: (settings: Settings) => settings.channel,
      coerce: true,
    }),
  ],
  providers: [Announcer, Headlines],
  exports: [Announcer],
})
export class NotifiersModule {}
