import type { AnyClass } from '../../../support/index.js';
import { describeAgain, withStandIn } from './dtos.js';
import { addExtraModel, type Described, SWAGGER, thunk } from './metadata.js';

// Under SWC the plugin writes a file of its own, and `SwaggerModule.loadPluginMetadata` loads that after start-up.

/** Takes in such records when Swagger first comes to one of an application's controllers. */
export function awaitLoadedMetadata(controllers: readonly AnyClass[]): void {
  let isDone = false;
  const takeIn = thunk(() => {
    if (!isDone) {
      describeAgain();
      controllers.forEach(replaceReturnedKinds);
    }
    isDone = true;
    // Swagger passes over what is no class.
    return {};
  });
  for (const controller of controllers) addExtraModel(controller, takeIn);
}

/** The plugin records each handler's return type. */
function replaceReturnedKinds(controller: AnyClass): void {
  const factory: (() => Record<string, Described>) | undefined = Reflect.get(controller, SWAGGER.pluginFactory);
  if (!factory || !Object.hasOwn(controller, SWAGGER.pluginFactory)) return;
  const responses = Object.entries(factory()).map(([key, response]) => [key, withStandIn(response, 'output')]);
  Reflect.set(controller, SWAGGER.pluginFactory, () => Object.fromEntries(responses));
}
