import { ApiProperty } from '@nestjs/swagger';
import { ArrayMaxSize, ArrayUnique, IsUUID, Matches } from 'class-validator';
import { Holds } from 'sealed-kinds';
import { Provider, Providers } from './providers';
import { Plan, Subscription, Subscriptions } from './states';

export class SignUp {
  @ApiProperty() @IsUUID() readonly tenantId!: string;
  @Holds(() => Plan) readonly plan!: Plan;
}

export class PaymentMethod {
  @ApiProperty({ example: 'visa-4242' }) @Matches(/^[\w-]{1,100}$/) readonly token!: string;
}

export class Checkout {
  @ApiProperty({ description: 'A repeat with this id charges nothing more.' }) @IsUUID() readonly id!: string;
  @ApiProperty() @IsUUID('all', { each: true }) @ArrayUnique() @ArrayMaxSize(100) readonly subscriptionIds!: string[];
}

export class TenantView {
  @ApiProperty() readonly id!: string;
  @Holds(() => Providers) readonly provider!: Provider;
}

export class SubscriptionView {
  @ApiProperty() readonly id!: string;
  @ApiProperty({ example: 'full' }) readonly access!: string;
  @Holds(() => Subscriptions) readonly state!: Subscription;
}
