"""Reach the LibreOffice that listens on the pipe which is the script's first argument."""

import sys
import time

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException


def connect():
    """Its services and its desktop, once it has started."""
    services = uno.getComponentContext().ServiceManager
    resolver = services.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _ in range(6000):
        try:
            office = resolver.resolve(
                f"uno:pipe,name={sys.argv[1]};urp;StarOffice.ComponentContext"
            )
        except NoConnectException:
            time.sleep(0.01)
        else:
            theirs = office.ServiceManager
            return theirs, theirs.createInstance("com.sun.star.frame.Desktop")
    sys.exit("LibreOffice did not start")


def open_hidden(desktop, url):
    return desktop.loadComponentFromURL(
        url, "_blank", 0, (PropertyValue(Name="Hidden", Value=True),)
    )
