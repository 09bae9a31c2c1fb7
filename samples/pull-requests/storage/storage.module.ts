import { Module, type OnModuleInit } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { DataSource } from 'typeorm';
import { migrate } from '../../shared/migrate';
import { Settings } from '../settings';
import { databaseOptions } from './database';

@Module({
  imports: [
    TypeOrmModule.forRootAsync({
      inject: [Settings],
      useFactory: (settings: Settings) => ({ ...databaseOptions(settings), retryAttempts: 3, retryDelay: 1000 }),
    }),
  ],
})
export class StorageModule implements OnModuleInit {
  constructor(private readonly dataSource: DataSource) {}

  async onModuleInit(): Promise<void> {
    await migrate(this.dataSource, 'pull-requests migrations');
  }
}
