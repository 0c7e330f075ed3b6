leadline:
  image: python:3.12
  script:
    - pip install "git+$LEADLINE_REPOSITORY"
    - leadline check delivery --report text --report junit=leadline.xml --report html=leadline.html
  artifacts:
    when: always
    paths: [leadline.html]
    reports:
      junit: leadline.xml
