"""Drivers' shifts, posed as the problem that duties are: a trip is work, and a bus is a driver."""
