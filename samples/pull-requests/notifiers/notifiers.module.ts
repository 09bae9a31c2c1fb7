import { Module } from '@nestjs/common';
import { KindModule } from 'sealed-kinds/nest';
import { Settings } from '../settings';
import { Notifier } from './channel';
import { Channels } from './channels';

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
  exports: [KindModule],
})
export class NotifiersModule {}
