import {
  type ArgumentsHost,
  Catch,
  ClassSerializerInterceptor,
  ConflictException,
  Controller,
  Get,
  HttpException,
  UseFilters,
  UseInterceptors,
} from '@nestjs/common';
import { IsInt } from 'class-validator';
import { Kind, make, seal, Variant } from 'sealed-kinds';
import { KindModule } from 'sealed-kinds/nest';
import { start } from './support';

@Kind()
abstract class Refusal extends Error {}
@Variant(Refusal)
class TooMuch extends Refusal {
  @IsInt() readonly most!: number;
}
const Refusals = seal(Refusal, { too_much: TooMuch });

@Kind()
abstract class Answer extends HttpException {}
@Variant(Answer)
class Gone extends Answer {
  constructor() {
    super('It is gone', 410, { cause: Object.assign(new Error(), { query: 'SELECT' }) });
  }
}
seal(Answer, { gone: Gone });

const tooMuch = () => make(TooMuch, { most: 5, message: 'For the log' });

@Catch(Refusal as any)
class RefusalFilter {
  catch(error: Refusal, host: ArgumentsHost) {
    host.switchToHttp().getResponse().status(422).send(Refusals.encode(error));
  }
}

@Controller()
class Routes {
  @Get('returned') returned() {
    return tooMuch();
  }
  @Get('serialized') @UseInterceptors(ClassSerializerInterceptor) serialized() {
    return { errors: [tooMuch()] };
  }
  @Get('thrown') thrown() {
    throw tooMuch();
  }
  @Get('filtered') @UseFilters(RefusalFilter) filtered() {
    throw tooMuch();
  }
  @Get('wrapped') wrapped() {
    throw new ConflictException(tooMuch());
  }
  @Get('gone') gone() {
    throw make(Gone);
  }
  @Get('described') described() {
    return make(Gone);
  }
}

it.each(['express', 'fastify'] as const)(
  'answers with an error variant on %s, and keeps in what it hides',
  async (on) => {
    const { http } = await start({ imports: [KindModule.forRoot()], controllers: [Routes] }, undefined, on);
    const json = { type: 'too_much', most: 5 };
    const answers = {
      returned: [200, json],
      serialized: [200, { errors: [json] }],
      thrown: [500, { statusCode: 500, message: 'Internal server error' }],
      filtered: [422, json],
      wrapped: [409, json],
      gone: [410, { statusCode: 410, message: 'It is gone' }],
      described: [200, { type: 'gone', response: 'It is gone', status: 410, message: 'It is gone', name: 'Gone' }],
    };
    for (const [path, answer] of Object.entries(answers)) {
      const { status, body } = await http.get(`/${path}`);
      expect({ [path]: [status, body] }).toEqual({ [path]: answer });
    }
  },
);
