import { Controller, Get, NotFoundException, Param, ParseIntPipe, Query } from '@nestjs/common';
import { ApiNotFoundResponse, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { InjectRepository } from '@nestjs/typeorm';
import { IsVariant } from 'sealed-kinds/typeorm';
import { MoreThan, type Repository } from 'typeorm';
import { PullRequestStates } from '../states/pull-request-states';
import { PullRequest } from '../storage/entities';
import { ListQuery, MoveView, PullRequestView } from './dtos';
import { PullRequestStore } from './pull-request-store';

@Controller('pull-requests')
export class PullRequestsController {
  constructor(
    @InjectRepository(PullRequest) private readonly pullRequests: Repository<PullRequest>,
    private readonly states: PullRequestStore,
  ) {}

  @Get()
  @ApiOperation({ summary: 'List the pull requests, oldest first' })
  @ApiOkResponse({ type: [PullRequestView] })
  async list(@Query() { state, after, limit }: ListQuery): Promise<PullRequestView[]> {
    const inState = state && { state: IsVariant(PullRequestStates, PullRequestStates.variants[state]) };
    const rows = await this.pullRequests.find({
      where: { id: MoreThan(String(after)), ...inState },
      order: { id: 'ASC' },
      take: limit,
    });
    return rows.map((row) => new PullRequestView(row));
  }

  @Get(':id/history')
  @ApiOperation({ summary: 'List the moves of one pull request' })
  @ApiOkResponse({ type: [MoveView] })
  @ApiNotFoundResponse({ description: 'No pull request has this id' })
  async history(@Param('id', ParseIntPipe) id: number): Promise<MoveView[]> {
    const exists = Number.isSafeInteger(id) && (await this.pullRequests.existsBy({ id: String(id) }));
    if (!exists) throw new NotFoundException('No pull request has this id.');
    const moves = await this.states.history(id);
    return moves.map(({ from, event, to, at }) => ({ from, event, to, at }));
  }
}
