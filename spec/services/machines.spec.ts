import 'reflect-metadata';
import { callersBehaviour } from './machines/callers-behaviour';
import { onEveryDriver } from './machines/drivers';
import { tenantsBehaviour } from './machines/tenants-behaviour';
import { visitsBehaviour } from './machines/visits-behaviour';

onEveryDriver(visitsBehaviour, callersBehaviour, tenantsBehaviour);
