"""The one saved form of a study, under the workbook and the store alike.

A study is a tree of parts. Each is packed JSON, or an uploaded file, and is named by its SHA-256,
so what several plans or versions share is saved once. The keys are part of the formats: to change
one, raise both formats' versions, and migrate in `earlier_formats.py`.
"""
