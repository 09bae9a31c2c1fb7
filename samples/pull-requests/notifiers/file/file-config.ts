import { IsNotEmpty, IsString } from 'class-validator';

export class FileConfig {
  @IsString()
  @IsNotEmpty()
  readonly path!: string;
}
