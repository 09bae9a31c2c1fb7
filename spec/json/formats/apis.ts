// Kinds modelled on the public documentation of well-known formats.
import { Type } from 'class-transformer';
import { Equals, IsBoolean, IsIn, IsInt, IsOptional, IsString, IsUrl, Matches, ValidateNested } from 'class-validator';
import { Holds, Kind, type KindOptions, OneOf, seal, Variant } from 'sealed-kinds';

/** Discord's message components: a number as the tag, and snake_case. */
export function discord(options?: KindOptions) {
  @Kind({ naming: 'snake_case', ...options })
  abstract class Component {
    abstract readonly type: string;
  }
  class Emoji {
    @IsString() name!: string;
    @IsOptional() @IsBoolean() isAnimated?: boolean;
  }
  @Variant(Component, { taggedBy: { type: 1 } })
  class Row extends Component {
    readonly type = 'row';
    @OneOf(() => Component, { as: 'array' }) components!: Component[];
  }
  @Variant(Component, { taggedBy: { type: 2 } })
  class Button extends Component {
    readonly type = 'button';
    @IsIn([1, 2, 3, 4, 5]) style!: number;
    @IsString() customId!: string;
    @IsOptional() @ValidateNested() @Type(() => Emoji) emoji?: Emoji;
  }
  @Variant(Component, { taggedBy: { type: 4 } })
  class TextInput extends Component {
    readonly type = 'textInput';
    @IsString() customId!: string;
    @IsOptional() @IsInt() maxLength?: number;
  }
  return { Components: seal(Component, { row: Row, button: Button, textInput: TextInput }), Row, Button, TextInput };
}

/** Discord's gateway: two keys, one of them `null` at times, beside the content. */
export function gateway(options?: KindOptions) {
  @Kind({ layout: { content: 'd' }, naming: 'snake_case', ...options })
  abstract class Frame {}
  @Variant(Frame, { taggedBy: { op: 10, t: null } })
  class Hello extends Frame {
    @IsInt() heartbeatInterval!: number;
  }
  @Variant(Frame, { taggedBy: { op: 1 }, payload: Number, bare: true })
  class Heartbeat extends Frame {
    value!: number;
  }
  @Variant(Frame, { taggedBy: { op: 0, t: 'TYPING_START' } })
  class Typing extends Frame {
    @IsString() channelId!: string;
  }
  @Variant(Frame, { fallback: true })
  class Other extends Frame {}
  return { Frames: seal(Frame, { hello: Hello, heartbeat: Heartbeat, typing: Typing, other: Other }), Hello, Other };
}

/** Slack's events: a message has a `subtype` or none, and other events have only a `type`. */
export function slack(options?: KindOptions) {
  @Kind({ naming: 'snake_case', ...options })
  abstract class Event {}
  @Variant(Event, { taggedBy: { type: 'message', subtype: undefined } })
  class Said extends Event {
    @IsString() text!: string;
    @IsOptional() @IsString() threadTs?: string;
  }
  @Variant(Event, { taggedBy: { type: 'message', subtype: 'bot_message' } })
  class BotSaid extends Event {
    @IsString() text!: string;
    @IsString() botId!: string;
  }
  @Variant(Event, { aliases: ['reaction'] })
  class Reacted extends Event {
    @IsString() reaction!: string;
  }
  return { Events: seal(Event, { said: Said, botSaid: BotSaid, reaction_added: Reacted }), Said, BotSaid, Reacted };
}

/** Kubernetes manifests: two keys, which the classes also have as fields. */
export function kubernetes(options?: KindOptions) {
  class Metadata {
    @IsString() name!: string;
    @Holds(() => String, { as: 'record', optional: true }) labels?: Record<string, string>;
  }
  @Kind(options)
  abstract class Manifest {
    @IsString() apiVersion!: string;
    @IsString() kind!: string;
    @Holds(() => Metadata) metadata!: Metadata;
  }
  @Variant(Manifest, { taggedBy: { apiVersion: 'apps/v1', kind: 'Deployment' } })
  class Deployment extends Manifest {}
  @Variant(Manifest, { taggedBy: { apiVersion: 'apps/v1', kind: 'StatefulSet' } })
  class StatefulSet extends Manifest {}
  @Variant(Manifest, { taggedBy: { apiVersion: 'v1', kind: 'Service' } })
  class Service extends Manifest {}
  @Variant(Manifest, { fallback: true })
  class Custom extends Manifest {}
  const variants = { deployment: Deployment, statefulSet: StatefulSet, service: Service, custom: Custom };
  return { Manifests: seal(Manifest, variants), ...variants };
}

/** Firestore's values: the external layout, with bare payloads. */
export function firestore() {
  @Kind({ layout: 'external' })
  abstract class Value {}
  class GeoPoint {
    @IsInt() latitude!: number;
    @IsInt() longitude!: number;
  }
  @Variant(Value, { bare: true })
  class Null extends Value {}
  @Variant(Value, { payload: String, bare: true })
  class Text extends Value {
    value!: string;
  }
  @Variant(Value, { payload: BigInt, bare: true })
  class Integer extends Value {
    value!: bigint;
  }
  @Variant(Value, { payload: Date, bare: true })
  class Timestamp extends Value {
    value!: Date;
  }
  @Variant(Value, { payload: GeoPoint, bare: true })
  class Place extends Value {
    value!: GeoPoint;
  }
  @Variant(Value)
  class List extends Value {
    @OneOf(() => Value, { as: 'array' }) values!: Value[];
  }
  @Variant(Value)
  class Fields extends Value {
    @OneOf(() => Value, { as: 'record' }) fields!: Record<string, Value>;
  }
  const Values = seal(Value, {
    nullValue: Null,
    stringValue: Text,
    integerValue: Integer,
    timestampValue: Timestamp,
    geoPointValue: Place,
    arrayValue: List,
    mapValue: Fields,
  });
  return { Values, Null, Text, Integer, Fields };
}

/** Stripe's expandable fields: an id, or the object that it stands for. */
export function stripe() {
  @Kind({ layout: 'untagged', naming: 'snake_case' })
  abstract class Payer {}
  @Variant(Payer, { payload: String, bare: true })
  class Id extends Payer {
    @Matches(/^cus_/) value!: string;
  }
  @Variant(Payer, { taggedBy: { object: 'customer', deleted: undefined } })
  class Customer extends Payer {
    @IsString() id!: string;
    @IsOptional() @IsString() invoicePrefix?: string;
  }
  @Variant(Payer, { taggedBy: { object: 'customer', deleted: true } })
  class Deleted extends Payer {
    @IsString() id!: string;
  }
  const Payers = seal(Payer, { id: Id, customer: Customer, deleted: Deleted });

  @Kind({ naming: 'snake_case' })
  abstract class Resource {}
  @Variant(Resource)
  class Charge extends Resource {
    @OneOf(() => Payers, { nullable: true }) customer!: Payer | null;
    @IsOptional() @IsUrl() receiptUrl?: string;
  }
  return { Resources: seal(Resource, { charge: Charge }, { discriminator: 'object' }), Payers, Id, Customer, Deleted };
}

/** JSON-RPC 2.0 replies: no tag at all. */
export function jsonRpc() {
  class Problem {
    @IsInt() code!: number;
    @IsString() message!: string;
  }
  @Kind({ layout: 'untagged' })
  abstract class Reply {
    @Equals('2.0') jsonrpc = '2.0';
    @IsInt() id!: number;
  }
  @Variant(Reply, { taggedBy: { error: undefined } })
  class Success extends Reply {
    @IsInt() result!: number;
  }
  @Variant(Reply)
  class Failure extends Reply {
    @Holds(() => Problem) error!: Problem;
  }
  return { Replies: seal(Reply, { success: Success, failure: Failure }), Success, Failure };
}

/** A status inside an envelope's `meta`, which one variant has as a field and the other has not. */
export function envelopes(options?: KindOptions) {
  class Meta {
    @IsString() requestId!: string;
  }
  @Kind(options)
  abstract class Envelope {}
  @Variant(Envelope, { taggedBy: { meta: { ok: true } } })
  class Done extends Envelope {
    @IsInt() total!: number;
  }
  @Variant(Envelope, { taggedBy: { meta: { ok: false } } })
  class Failed extends Envelope {
    @Holds(() => Meta) meta!: Meta;
  }
  return { Envelopes: seal(Envelope, { done: Done, failed: Failed }), Done, Failed };
}
