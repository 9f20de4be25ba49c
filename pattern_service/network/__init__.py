"""The rules on days and weeks, compiled into a graph whose closed walks are the valid subcycles."""
