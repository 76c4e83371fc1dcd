configfile: workflow/profiles/quick/reduced.yaml
