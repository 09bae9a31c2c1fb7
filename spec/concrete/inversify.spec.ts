import { IsString } from 'class-validator';
import {
  Container as Inversify,
  inject,
  injectable,
  injectFromBase,
  LazyServiceIdentifier,
  multiInject,
  named,
  optional,
  postConstruct,
  preDestroy,
  tagged,
  unmanaged,
} from 'inversify';
import { type Class, type Container, InjectVariant, Kind, seal, SetUp, Variant } from 'sealed-kinds';
import { expectFault } from '../support/errors';
import { fromInversify } from './adapters/inversify';
import { expectInManual, expectRefusal, kindWith, TenantConfig } from './support';

@injectable('Singleton')
class Clock {}

@injectable()
class Client {
  constructor(readonly config: TenantConfig) {}
}

@injectable()
class Market {
  constructor(
    readonly config: TenantConfig,
    readonly client: Client,
    readonly clock: Clock,
  ) {}
}

@injectable()
class ByToken {
  constructor(@inject('it') readonly it: any) {}
}

const twoMethods = (inversify: Inversify): Container => ({ ...fromInversify(inversify), childWith: undefined });

function build<T>(concrete: Class<T>, container: Container, key = 'k'): T {
  const { resolve, tenant } = kindWith(concrete);
  return resolve(tenant(key), container);
}

it('runs the adapter that the manual shows', () => expectInManual('inversify'));

describe.each([false, true])('with autobind: %s', (autobind) => {
  let inversify: Inversify;
  let container: Container;
  beforeEach(() => {
    inversify = new Inversify({ autobind });
    container = fromInversify(inversify);
  });

  it.each([false, true])('each value gets its own config, and singletons are shared (all bound: %s)', (bindsAll) => {
    for (const target of bindsAll ? [Clock, Client, Market] : autobind ? [] : [Clock]) inversify.bind(target).toSelf();
    const { Providers, resolve, tenant } = kindWith(Market);
    Providers.checkConcretes(container);
    for (const value of [tenant('a'), tenant('b')]) {
      const market = resolve(value, container);
      expect(market.config).toBe(value.config);
      expect(market.client.config).toBe(value.config);
      expect(market.clock).toBe(inversify.get(Clock));
    }
  });

  it("a token that is bound to the config's class gives the value's config", () => {
    inversify.bind('it').to(TenantConfig);
    expect(['a', 'b'].map((key) => build(ByToken, container, key).it.apiKey)).toEqual(['a', 'b']);
  });

  it('refuses an empty config that a function has made by itself', () => {
    class Settings {
      @IsString() host!: string;
    }
    @Kind()
    abstract class Channel {}
    @Variant(Channel, { concrete: ByToken, config: Settings })
    class Mail extends Channel {}
    const Channels = seal(Channel, { mail: Mail });
    inversify.bind('it').toDynamicValue(() => ({ settings: new Settings() }));
    expectFault(() => Channels.resolve(new Mail(), container), 'RESOLVE_MISSING_CONFIG', '"it" → Settings');
  });

  it('refuses to give a bound class another binding than the one that its constraint chooses', () => {
    inversify.bind(ByToken).toSelf();
    inversify.bind('it').toConstantValue('special').whenParentIs(ByToken);
    inversify.bind('it').toConstantValue('general').whenNoParentIs(ByToken);
    expectRefusal(ByToken, container, 'RESOLVE_UNSUPPORTED', 'a constraint on its parent');
  });

  it('a config reaches the classes behind tokens, services, names and lists, and a rebinding is followed', () => {
    @injectable()
    class Wide {
      @inject('alias') readonly aliased!: Client;
      constructor(
        @inject('client') @named('eu') readonly european: Client,
        @multiInject('list') readonly list: Client[],
      ) {}
    }
    inversify.bind('it').to(Client);
    inversify.bind('alias').toService('it');
    inversify.bind('client').to(Client).whenNamed('eu');
    for (const target of [Client, Client]) inversify.bind('list').to(target);
    const { resolve, tenant } = kindWith(Wide);
    const { aliased, european, list } = resolve(tenant('k'), container);
    expect([aliased, european, ...list].map(({ config }) => config.apiKey)).toEqual(['k', 'k', 'k', 'k']);
    inversify.rebind('it').toConstantValue('fake');
    expect(resolve(tenant(), container).aliased).toBe('fake');
  });

  it('tokens, names, tags, lists, optional and unmanaged parameters and setters get what Inversify gives them', () => {
    @injectable()
    class Base {
      @inject('region') region!: string;
    }
    @injectable()
    @injectFromBase()
    class Rich extends Base {
      viaSetter?: string;
      @inject('region') set zone(zone: string) {
        this.viaSetter = zone;
      }
      constructor(
        @inject(new LazyServiceIdentifier(() => 'region')) readonly lazy: string,
        @inject('db') @named('replica') readonly replica: string,
        @inject('db') @tagged('tier', 2) readonly archive: string,
        @multiInject('plugin') readonly plugins: string[],
        @multiInject('absent') readonly none: string[],
        @inject('absent') @optional() readonly absent: unknown,
        @inject('activated') readonly activated: object,
        @unmanaged() readonly retries: number = 3,
      ) {
        super();
      }
    }
    inversify.bind('region').toConstantValue('eu');
    inversify.bind('db').toConstantValue('replica').whenNamed('replica');
    inversify.bind('db').toConstantValue('archive').whenTagged('tier', 2);
    for (const plugin of ['a', 'b']) inversify.bind('plugin').toConstantValue(plugin);
    inversify
      .bind('activated')
      .to(Base)
      .onActivation(() => ({ isActivated: true }));
    inversify.bind(Rich).toSelf();
    const rich = build(Rich, container);
    expect(rich).toEqual(inversify.get(Rich));
    expect(rich).toMatchObject({ region: 'eu', viaSetter: 'eu', archive: 'archive', activated: { isActivated: true } });
  });

  it('a property that is bound to null gets null', () => {
    @injectable()
    class Uncached {
      @inject('cache') cache: unknown = 'default';
    }
    inversify.bind('cache').toConstantValue(null);
    inversify.bind('reference').to(Uncached);
    expect(inversify.get<Uncached>('reference').cache).toBeNull();
    expect(build(Uncached, container).cache).toBeNull();
  });

  it('a request scope is one instance for each concrete', () => {
    @injectable()
    class Pair {
      constructor(
        @inject('it') readonly first: object,
        readonly inner: ByToken,
      ) {}
    }
    inversify.bind('it').to(Clock).inRequestScope();
    inversify.bind(ByToken).toSelf();
    const [one, other] = [build(Pair, container), build(Pair, container)];
    expect(one.inner.it).toBe(one.first);
    expect(other.first).not.toBe(one.first);
  });

  it('a class may take the value ahead of other parameters', () => {
    @injectable()
    class Aware {
      constructor(
        @InjectVariant() readonly value: object,
        readonly client: Client,
      ) {}
    }
    const { resolve, tenant } = kindWith(Aware);
    const value = tenant();
    expect(resolve(value, container).value).toBe(value);
  });

  it("a singleton is refused a value's config, and may have the container's own", () => {
    inversify.bind('it').to(Client).inSingletonScope();
    expectRefusal(ByToken, container, 'RESOLVE_CAPTURED_CONFIG', 'Tenant → ByToken → "it" → Client → TenantConfig');
    inversify.rebind(TenantConfig).toConstantValue(new TenantConfig('global'));
    expect(build(ByToken, container).it.config.apiKey).toBe('global');
    expect(build(Client, container).config.apiKey).toBe('k');
  });

  it('a function that asks for the config is refused', () => {
    inversify.bind('it').toDynamicValue((context) => context.get(TenantConfig).apiKey);
    expectFault(() => build(ByToken, container), 'RESOLVE_UNSUPPORTED', 'ByToken → "it" → TenantConfig');
    inversify.rebind('it').toResolvedValue((config: TenantConfig) => config.apiKey, [TenantConfig]);
    expectRefusal(ByToken, container, 'RESOLVE_UNSUPPORTED', 'ByToken → "it" → TenantConfig');
    inversify.rebind<any>('it').toFactory((context: any) => () => context.get(TenantConfig));
    expectFault(build(ByToken, container).it, 'RESOLVE_UNSUPPORTED', 'TenantConfig is asked for by a function');
  });

  it('a config that Inversify would construct is refused', () => {
    class SmtpConfig {
      @IsString() host!: string;
    }
    @injectable()
    class Smtp {
      constructor(readonly config: SmtpConfig) {}
    }
    if (!autobind) inversify.bind(SmtpConfig).toSelf();
    inversify.bind('it').to(Smtp);
    expectRefusal(ByToken, container, 'RESOLVE_MISSING_CONFIG', '"it" → Smtp → SmtpConfig');
  });

  it('@postConstruct, @SetUp and @preDestroy each run once', async () => {
    const log: string[] = [];
    @injectable()
    class Socket {
      @inject('region') region!: string;
      @postConstruct() prepare() {
        log.push(`prepared in ${this.region}`);
      }
      @postConstruct() @SetUp() async open() {
        log.push('open');
      }
      @preDestroy() close() {
        log.push('closed');
      }
    }
    inversify.bind('region').toConstantValue('eu');
    inversify.bind('it').to(Socket);
    const { Providers, resolveAsync, tenant } = kindWith(ByToken);
    const value = tenant();
    await resolveAsync(value, container);
    await Providers.release(value, container);
    expect(log).toEqual(['prepared in eu', 'open', 'closed']);
    inversify.rebind('it').to(Socket).inSingletonScope();
    expectRefusal(ByToken, container, 'RESOLVE_SET_UP_SKIPPED', '"it" → Socket');
  });
});

describe("a parent's singleton that needs a binding that child containers have", () => {
  @injectable()
  class Ledger {
    constructor(@inject('firm') readonly firm: string) {}
  }
  const { Providers, resolve, tenant } = kindWith(ByToken);
  let parent: Inversify;
  beforeEach(() => {
    parent = new Inversify();
    parent.bind('firm').toConstantValue('head office');
    parent.bind('it').to(Ledger).inSingletonScope();
  });
  function childOf(firm: string) {
    const child = new Inversify({ parent });
    child.bind('firm').toConstantValue(firm);
    return fromInversify(child);
  }

  it('is refused to all but the child that it was built for', () => {
    const north = childOf('north');
    expect([north, north].map((child) => resolve(tenant(), child).it.firm)).toEqual(['north', 'north']);
    for (const other of [childOf('south'), fromInversify(parent)]) {
      expectRefusal(ByToken, other, 'RESOLVE_CAPTURED_PROVIDER', `another child container's "firm"`);
    }
  });

  it('is shared once the parent has built it', () => {
    Providers.checkConcretes(fromInversify(parent), { buildShared: true });
    for (const firm of ['north', 'south']) expect(resolve(tenant(), childOf(firm)).it.firm).toBe('head office');
  });
});

describe('what cannot be honoured', () => {
  @injectable()
  class Tagged {
    constructor(@inject('db') @tagged('a', 1) @tagged('b', 2) readonly db: unknown) {}
  }
  @injectable()
  class Unnamed {
    constructor(@optional() readonly clock: Clock) {}
  }
  class Old {}
  Reflect.defineMetadata('inversify:tagged_props', { region: [{ key: 'inject', value: 'region' }] }, Old);

  it.each<[Class, string]>([
    [Tagged, 'more than one @tagged'],
    [Unnamed, 'without an @inject'],
    [Old, 'older than version 8'],
    [Market, "Clock is @injectable('Singleton'), but is not bound"],
  ])('is an error: %p', (concrete, words) => {
    expectRefusal(concrete, fromInversify(new Inversify()), 'RESOLVE_UNSUPPORTED', words);
  });

  it('is an error: a @postConstruct that returns a promise without being async', () => {
    class Eager {
      @postConstruct() open() {
        return Promise.resolve();
      }
    }
    expectFault(() => build(Eager, fromInversify(new Inversify())), 'RESOLVE_UNSUPPORTED', 'Declare it `async`');
  });

  it('is an error: a list of a class that needs the config and a constant', () => {
    @injectable()
    class Listing {
      constructor(@multiInject('list') readonly list: unknown[]) {}
    }
    const inversify = new Inversify();
    inversify.bind('list').to(Client);
    inversify.bind('list').toConstantValue(1);
    expectRefusal(Listing, fromInversify(inversify), 'RESOLVE_UNSUPPORTED', 'Listing → "list"');
  });
});

describe('behind an adapter of two methods', () => {
  it('tokens and properties are honoured, and a name is refused', () => {
    @injectable()
    class Reader {
      @inject('region') readonly region!: string;
      constructor(@inject('replica') readonly client: Client) {}
    }
    @injectable()
    class Naming {
      constructor(@inject('region') @named('eu') readonly region: string) {}
    }
    const inversify = new Inversify();
    inversify.bind('replica').toConstantValue('replica');
    inversify.bind('region').toConstantValue('eu');
    expect({ ...build(Reader, twoMethods(inversify)) }).toEqual({ client: 'replica', region: 'eu' });
    expectRefusal(Naming, twoMethods(inversify), 'RESOLVE_UNSUPPORTED', 'childWith()');
  });

  it('autobinding cannot make up a config, while an instance bound by hand is taken', () => {
    const inversify = new Inversify({ autobind: true });
    expectRefusal(Client, twoMethods(inversify), 'RESOLVE_MISSING_CONFIG', 'Tenant → Client → TenantConfig');
    const fake = new Client(new TenantConfig('fake'));
    inversify.rebind(Client).toConstantValue(fake);
    expect(build(Client, twoMethods(inversify))).toBe(fake);
  });
});
