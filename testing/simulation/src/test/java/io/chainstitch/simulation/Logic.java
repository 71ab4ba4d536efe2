package io.chainstitch.simulation;

import io.chainstitch.flink.Parcel;
import io.chainstitch.progress.Intake;

/** The product's decisions, as they are. {@link Flaws} replaces them one at a time. */
interface Logic {
  Logic PRODUCT = new Logic() {};

  default Intake<Parcel, ?> intake(Intake<Parcel, ?> product, Setup setup) {
    return product;
  }

  default Client callClient(World world) {
    return new Client(world);
  }

  default Client edgeClient(World world) {
    return new Client(world);
  }
}
