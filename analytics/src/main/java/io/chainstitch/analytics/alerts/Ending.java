package io.chainstitch.analytics.alerts;

/** Why an alert ended, and what its last message then says. */
enum Ending {
  RECOVERED("recovered", "{subject}: {figure} is back to {value}"),
  SILENT("silent", "{subject}: too few calls to judge {figure}"),
  FORGOTTEN("silent", "{subject}: no calls for so long that it is no longer watched"),
  INPUT_ENDED("silent", "{subject}: the input has ended"),
  RELEARNED(
      "relearned", "{subject}: {figure} has stayed high, and its baseline is being learned again"),
  RELEARNED_LOW(
      "relearned", "{subject}: {figure} has stayed low, and its baseline is being learned again"),
  RULE_CHANGED("rule_changed", "{subject}: the rule {rule} was changed"),
  RULE_DELETED("rule_deleted", "{subject}: the rule {rule} was deleted");

  private final String label;
  private final String message;

  Ending(String label, String message) {
    this.label = label;
    this.message = message;
  }

  String label() {
    return label;
  }

  Template message() {
    return Template.parse(message);
  }
}
