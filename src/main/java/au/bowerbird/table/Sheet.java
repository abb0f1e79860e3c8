package au.bowerbird.table;

/** One of a workbook's sheets. */
record Sheet(String name, boolean isVisible, Lines.Opener opener) {}
