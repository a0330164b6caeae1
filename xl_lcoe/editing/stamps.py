"""What a template or a report says of itself, for `fill` to read."""

FORMAT_VERSION = 1  # raise it, with a migration, when a saved template would no longer fill
ALL_PASS = "All checks pass"
RELEASE = "template_release"  # the defined name of the version that wrote a template
UNSTAMPED = "0.1.0"  # the version whose templates lack that name
WRITTEN_BY = "Written by xl_lcoe"  # a report's version follows these words on its sheet Method
OWN = "OWN"  # the choice of depreciation that follows the range `own_depreciation`
