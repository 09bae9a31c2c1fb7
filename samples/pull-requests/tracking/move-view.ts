import { ApiProperty } from '@nestjs/swagger';

/** One step in the history of a pull request. */
export class MoveView {
  @ApiProperty({ example: 'open' })
  readonly from!: string;

  @ApiProperty({ example: 'merge' })
  readonly event!: string;

  @ApiProperty({ example: 'merged' })
  readonly to!: string;

  @ApiProperty()
  readonly at!: Date;
}
